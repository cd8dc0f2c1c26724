package dev.tfbundle.terraform.model;

import java.util.Comparator;

/** Something that is released in versions: a core tool or a provider. */
public sealed interface CoreOrProvider permits Tool, ProviderAddress {
  /** Core first, then providers in lock file order. */
  Comparator<CoreOrProvider> ORDER =
      (left, right) -> {
        if (left instanceof ProviderAddress a && right instanceof ProviderAddress b) {
          return a.compareTo(b);
        }
        if (left instanceof Tool a && right instanceof Tool b) {
          return a.compareTo(b);
        }
        return left instanceof Tool ? -1 : 1;
      };

  /** How its executable and its release files begin. */
  String fileStem();

  /** Whether a file at the top of its package is the program. */
  boolean isExecutable(String fileName);
}
