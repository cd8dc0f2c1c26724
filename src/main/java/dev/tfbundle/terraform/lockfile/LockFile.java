package dev.tfbundle.terraform.lockfile;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** A dependency lock file. */
public record LockFile(SortedMap<ProviderAddress, LockEntry> providers) {
  public static final String NAME = ".terraform.lock.hcl";

  private static final List<String> ATTRIBUTES = List.of("version", "constraints", "hashes");
  // Narrow enough that a hash never needs escaping in HCL.
  private static final Pattern HASH = Pattern.compile("[A-Za-z0-9]+:[A-Za-z0-9+/=._:-]*");

  /** An empty one if the file does not exist. */
  public static LockFile read(Path file, String shownAs) {
    return Files.exists(file)
        ? parse(SourceFile.read(file, shownAs))
        : new LockFile(new TreeMap<>());
  }

  public static LockFile parse(String shownAs, byte[] content) {
    return parse(new SourceFile(shownAs, TextDecoder.decode(content), false));
  }

  public static LockFile parse(SourceFile file) {
    SortedMap<ProviderAddress, LockEntry> providers = new TreeMap<>();
    for (BodyItem block : HclReader.parse(file, HclDialect.TERRAFORM).items()) {
      // Terraform reserves "module" blocks and ignores them.
      if (block.key().equals("module")) {
        continue;
      }
      if (!block.key().equals("provider")) {
        throw block.at().error("A lock file holds only \"provider\" blocks.");
      }
      for (BodyItem provider : block.children()) {
        ProviderAddress address =
            provider.at().locate(() -> ProviderAddress.parseCanonical(provider.key()));
        if (providers.put(address, entry(provider)) != null) {
          throw provider.at().error(address + " is locked twice.");
        }
      }
    }
    return new LockFile(providers);
  }

  private static LockEntry entry(BodyItem provider) {
    for (BodyItem attribute : provider.children()) {
      if (!ATTRIBUTES.contains(attribute.key())) {
        throw attribute
            .at()
            .error(
                "Unknown attribute "
                    + MessageText.quote(attribute.key())
                    + ". "
                    + MessageText.suggest(attribute.key(), ATTRIBUTES));
      }
    }
    BodyItem version =
        provider
            .child("version")
            .orElseThrow(() -> provider.at().error("This provider has no \"version\"."));
    SortedSet<String> hashes = new TreeSet<>();
    for (BodyItem list : provider.children("hashes")) {
      list.value()
          .oneOrMany()
          .forEach(hash -> hashes.add(hash.parse("hashes", LockFile::checkHash)));
    }
    return new LockEntry(
        version.parse(Version::parse),
        provider
            .child("constraints")
            .map(item -> item.parse(Constraints::parse))
            .orElse(Constraints.ANY),
        hashes);
  }

  public static String checkHash(String hash) {
    if (!HASH.matcher(hash).matches()) {
      throw new Failure(
          MessageText.quote(hash) + " is not a hash such as \"h1:...\" or \"zh:...\".");
    }
    return hash;
  }

  /**
   * What this file says about a provider. OpenTofu takes over the version, but not the hashes, of a
   * HashiCorp provider that Terraform locked: its own registry serves other builds.
   */
  public Optional<LockEntry> entryFor(ProviderAddress address) {
    LockEntry entry = providers.get(address);
    if (entry != null
        || !address.host().equals(Tool.OPENTOFU.defaultHost())
        || !address.namespace().equals("hashicorp")) {
      return Optional.ofNullable(entry);
    }
    return Optional.ofNullable(
            providers.get(
                new ProviderAddress(Tool.TERRAFORM.defaultHost(), "hashicorp", address.type())))
        .map(other -> new LockEntry(other.version(), other.constraints(), new TreeSet<>()));
  }

  public String render(Tool tool) {
    StringBuilder out = new StringBuilder();
    out.append("# This file is maintained automatically by \"").append(tool).append(" init\".\n");
    out.append("# Manual edits may be lost in future updates.\n");
    providers.forEach(
        (address, entry) -> {
          boolean constrained = !entry.constraints().equals(Constraints.ANY);
          out.append("\nprovider \"").append(address).append("\" {\n");
          out.append(constrained ? "  version     = \"" : "  version = \"")
              .append(entry.version())
              .append("\"\n");
          if (constrained) {
            out.append("  constraints = \"").append(entry.constraints()).append("\"\n");
          }
          if (!entry.hashes().isEmpty()) {
            out.append("  hashes = [\n");
            entry
                .hashes()
                .forEach(hash -> out.append("    \"").append(checkHash(hash)).append("\",\n"));
            out.append("  ]\n");
          }
          out.append("}\n");
        });
    return out.toString();
  }
}
