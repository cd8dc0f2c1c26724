package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.Expr;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The built-in functions, by name. */
public final class HclFunctionRegistry {
  private static final Map<String, HclFunction> ALL = new TreeMap<>();

  static {
    for (List<HclFunction> family :
        List.of(
            StringFunctions.ALL,
            CollectionFunctions.ALL,
            TypeFunctions.ALL,
            RegexFunctions.ALL,
            EncodingFunctions.ALL)) {
      for (HclFunction function : family) {
        ALL.put(function.name(), function);
      }
    }
  }

  private HclFunctionRegistry() {}

  public static Set<String> names() {
    return ALL.keySet();
  }

  /** The result, or nothing if the function is not built in. */
  public static Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
    return Optional.ofNullable(ALL.get(call.function()))
        .map(function -> function.call(call.at(), arguments));
  }
}
