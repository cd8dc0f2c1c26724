package dev.tfbundle.terraform.hcl;

import java.util.ArrayList;
import java.util.List;

/** The functions {@code format} and {@code formatlist}. */
final class Formats {
  private Formats() {}

  static Expr format(Arguments in) {
    String[] parts = in.text(0).split("%s", -1);
    if (parts.length != in.all().size() || String.join("", parts).contains("%")) {
      throw new Refusal(in.at(), "format takes only %s, with one argument for each.");
    }
    StringBuilder text = new StringBuilder(parts[0]);
    for (int i = 1; i < parts.length; i++) {
      text.append(in.text(i)).append(parts[i]);
    }
    return in.of(text.toString());
  }

  static Expr formatList(Arguments in) {
    List<Integer> sizes =
        in.all().stream()
            .filter(Expr.Tuple.class::isInstance)
            .map(list -> list.oneOrMany().size())
            .distinct()
            .toList();
    if (sizes.size() > 1) {
      throw in.at().error("The lists of formatlist must have the same length.");
    }
    List<Expr> results = new ArrayList<>();
    for (int i = 0; i < (sizes.isEmpty() ? 1 : sizes.get(0)); i++) {
      List<Expr> row = new ArrayList<>();
      for (Expr argument : in.all()) {
        row.add(argument instanceof Expr.Tuple list ? list.items().get(i) : argument);
      }
      Budget.spend(in.at(), row.size());
      results.add(format(new Arguments(in.at(), row)));
    }
    return in.tuple(results);
  }
}
