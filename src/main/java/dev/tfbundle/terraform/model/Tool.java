package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.List;
import java.util.Locale;

/** The two core programs. */
public enum Tool implements CoreOrProvider {
  TERRAFORM("terraform", "Terraform", "registry.terraform.io"),
  OPENTOFU("tofu", "OpenTofu", "registry.opentofu.org");

  private final String command;
  private final String title;
  private final String registry;

  Tool(String command, String title, String registry) {
    this.command = command;
    this.title = title;
    this.registry = registry;
  }

  public static Tool parse(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "terraform" -> TERRAFORM;
      case "tofu", "opentofu" -> OPENTOFU;
      default ->
          throw new Failure(
              MessageText.quote(name)
                  + " is not a tool. "
                  + MessageText.suggest(name, List.of("terraform", "opentofu")));
    };
  }

  public String title() {
    return title;
  }

  public Hostname defaultHost() {
    return new Hostname(registry);
  }

  @Override
  public String fileStem() {
    return command;
  }

  @Override
  public boolean isExecutable(String fileName) {
    return fileName.equals(command) || fileName.equals(command + ".exe");
  }

  @Override
  public String toString() {
    return command;
  }
}
