package dev.tfbundle.upload.enterprise;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks that a zip is of the one shape that Terraform Enterprise is known to read. */
public final class EnterpriseBundleCheck {
  private static final List<String> ARCHITECTURES = List.of("amd64", "arm64", "s390x");
  private static final Pattern PLUGIN_PATH = Pattern.compile("plugins/(?:[^/]+/){4}([^/]+)/.*");
  private static final Pattern NAME_ENDING =
      Pattern.compile("terraform_[^_]+_([a-z0-9]+_[a-z0-9]+)\\.zip");
  private static final Map<Integer, String> ELF_MACHINES =
      Map.of(0x3E, "amd64", 0xB7, "arm64", 0x16, "s390x", 0x03, "386", 0x28, "arm");
  private static final int ELF_HEADER = 20;

  private EnterpriseBundleCheck() {}

  /** Whether the bundle that this describes is worth registering. */
  public static boolean suits(Manifest manifest) {
    return manifest.tool() == Tool.TERRAFORM
        && manifest.packages().stream().anyMatch(record -> record.id().isCore())
        && manifest.requires().isEmpty()
        && manifest.layout() != Layout.PACKED
        && isOneAgentPlatform(manifest.platforms());
  }

  private static boolean isOneAgentPlatform(SortedSet<Platform> platforms) {
    return platforms.size() == 1
        && platforms.first().os().equals("linux")
        && ARCHITECTURES.contains(platforms.first().arch());
  }

  /**
   * Returns the zip's architecture. A bare bundle has no manifest, so the files themselves decide.
   */
  static String architectureOf(ZipBundleFiles zip, Optional<Manifest> manifest) throws IOException {
    Problems problems = new Problems();
    if (manifest.filter(present -> !present.requires().isEmpty()).isPresent()) {
      problems.add("It is a delta. Enterprise needs a whole bundle: build it without -since.");
    }
    if (zip.paths().stream().anyMatch(path -> path.matches("plugins/(?:[^/]+/){3}[^/]+\\.zip"))) {
      problems.add("It is packed. Enterprise needs -layout=unpacked.");
    }
    TreeSet<Platform> platforms =
        new TreeSet<>(manifest.map(Manifest::platforms).orElse(Collections.emptySortedSet()));
    zip.paths().forEach(path -> platformIn(PLUGIN_PATH, path).ifPresent(platforms::add));
    if (zip.paths().contains("terraform")) {
      executablePlatform(zip).ifPresent(platforms::add);
    } else {
      problems.add(
          "It has no \"terraform\" at its root. Enterprise needs Terraform core, not OpenTofu, for"
              + " one Linux platform.");
    }
    if (platforms.isEmpty()) {
      platformIn(NAME_ENDING, Disk.name(zip.location())).ifPresent(platforms::add);
    }
    if (!isOneAgentPlatform(platforms)) {
      problems.add(
          "Its platforms are: "
              + MessageText.list(platforms)
              + ". Enterprise needs one zip for each architecture: linux on "
              + MessageText.list(ARCHITECTURES)
              + ".");
    }
    problems.throwIfAny();
    return platforms.first().arch();
  }

  private static Optional<Platform> platformIn(Pattern pattern, String text) {
    return Optional.of(pattern.matcher(text))
        .filter(Matcher::matches)
        .flatMap(match -> Platform.tryParse(match.group(1)));
  }

  private static Optional<Platform> executablePlatform(ZipBundleFiles zip) throws IOException {
    byte[] header;
    try (InputStream in = zip.open("terraform")) {
      header = in.readNBytes(ELF_HEADER);
    }
    if (header.length < ELF_HEADER || !new String(header, ISO_8859_1).startsWith("\177ELF")) {
      return Optional.empty();
    }
    int machine =
        ByteBuffer.wrap(header)
            .order(header[5] == 2 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
            .getChar(18);
    boolean linux = header[7] == 0 || header[7] == 3;
    return Optional.of(
        new Platform(linux ? "linux" : "other", ELF_MACHINES.getOrDefault(machine, "other")));
  }
}
