package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An {@code oci_mirror}'s rule for the repository of each provider. */
public record OciRepositoryTemplate(String text) {
  private static final List<String> NAMES = List.of("hostname", "namespace", "type");
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\{\\s*(hostname|namespace|type)\\s*}");

  /** Refuses a template that would give two providers one repository. */
  public static OciRepositoryTemplate of(InstallationMethod method) {
    String text = method.location();
    if (!VARIABLE.matcher(text).replaceAll("x").matches("[\\w.:\\[\\]-]+(/[\\w./-]+)")
        || text.contains("://")) {
      throw new Failure(
          "An oci_mirror's repository_template must be HOST/PATH, with no scheme or password, and"
              + " no expression but ${hostname}, ${namespace} and ${type}.");
    }
    List<String> used = VARIABLE.matcher(text).results().map(match -> match.group(1)).toList();
    for (String name : NAMES) {
      if (!used.contains(name) && !fixes(method.include(), NAMES.indexOf(name))) {
        throw new Failure(
            "The repository_template "
                + MessageText.quote(text)
                + " needs ${"
                + name
                + "}, or an \"include\" that fixes that part of the address.");
      }
    }
    return new OciRepositoryTemplate(text);
  }

  public String expand(ProviderAddress address) {
    List<String> values = List.of(address.host().ascii(), address.namespace(), address.type());
    return VARIABLE
        .matcher(text)
        .replaceAll(match -> Matcher.quoteReplacement(values.get(NAMES.indexOf(match.group(1)))));
  }

  private static boolean fixes(List<ProviderPattern> include, int part) {
    List<String> values =
        include.stream()
            .map(
                pattern ->
                    pattern.fixedParts().size() > part ? pattern.fixedParts().get(part) : "*")
            .distinct()
            .toList();
    return values.size() == 1 && !values.contains("*");
  }
}
