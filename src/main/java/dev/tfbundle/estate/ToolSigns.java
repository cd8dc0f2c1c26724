package dev.tfbundle.estate;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Text;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The folders of an estate whose files point to each tool. One folder can point to both. */
public final class ToolSigns {
  private static final Pattern TOFU_FILE = Pattern.compile("(?s)[^.].*\\.tofu(\\.json)?");
  private static final Pattern CODE_FILE = Pattern.compile("(?s)[^.].*\\.(tf|tofu)(\\.json)?");
  private static final Pattern STACK_FILE =
      Pattern.compile("(?s)[^.].*\\.tf(component|stack)\\.hcl");

  private final Exclusions exclusions;
  private final SortedSet<Path> openTofu = new TreeSet<>();
  private final SortedSet<Path> terraform = new TreeSet<>();

  public ToolSigns(Exclusions exclusions) {
    this.exclusions = exclusions;
  }

  public SortedSet<Path> forOpenTofu() {
    return openTofu;
  }

  public SortedSet<Path> forTerraform() {
    return terraform;
  }

  public void readUnder(Path directory) {
    Exclusions.Glob everything = new Exclusions.Glob("**", directory.normalize(), List.of("**"));
    walk(everything.base(), everything);
  }

  /** Reads the folders that one entry of {@code configurations} leads to. */
  public void readMatching(Path base, String pattern) {
    Exclusions.Glob glob = Exclusions.Glob.parse(base, pattern);
    walk(glob.base(), glob);
  }

  private void walk(Path directory, Exclusions.Glob wanted) {
    boolean matches = wanted.covers(directory);
    boolean anyDepth = wanted.segments().contains("**");
    int depth = directory.getNameCount() - wanted.base().getNameCount();
    if (exclusions.covers(directory)
        || (!matches && !anyDepth && depth >= wanted.segments().size())) {
      return;
    }
    // What cannot be read points nowhere. It is reported when the root modules are read.
    Problems unreadable = new Problems();
    List<Path> children = unreadable.resultOf(() -> Disk.children(directory)).orElse(List.of());
    if (matches) {
      if (holds(children, TOFU_FILE)) {
        openTofu.add(directory);
      }
      // OpenTofu has no Stacks.
      if (holds(children, STACK_FILE)) {
        terraform.add(directory);
      }
      unreadable.attempt(() -> readLockFile(directory));
      if (!anyDepth && holds(children, CODE_FILE)) {
        return;
      }
    }
    for (Path child : children) {
      // A glob's own segments follow links; the search below a match does not.
      boolean enters =
          (matches || anyDepth)
              ? Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)
              : Files.isDirectory(child);
      if (enters && !Disk.name(child).startsWith(".")) {
        walk(child, wanted);
      }
    }
  }

  private static boolean holds(List<Path> children, Pattern name) {
    return children.stream()
        .anyMatch(child -> name.matcher(Disk.name(child)).matches() && Files.isRegularFile(child));
  }

  /** Either tool can lock a provider of the other's registry, so the file's heading counts too. */
  private void readLockFile(Path directory) {
    Path file = directory.resolve(LockFile.NAME);
    if (!Files.isRegularFile(file)) {
      return;
    }
    byte[] content = Disk.read(file, Limits.DOCUMENT_BYTES);
    Set<Hostname> hosts =
        LockFile.parse(LockFile.NAME, content).providers().keySet().stream()
            .map(ProviderAddress::host)
            .collect(Collectors.toSet());
    String heading = Text.decode(content).lines().findFirst().orElse("");
    boolean byOpenTofu = heading.contains("\"tofu init\"");
    if (byOpenTofu || hosts.contains(Tool.OPENTOFU.defaultHost())) {
      openTofu.add(directory);
    }
    if (heading.contains("\"terraform init\"")
        || (!byOpenTofu && hosts.contains(Tool.TERRAFORM.defaultHost()))) {
      terraform.add(directory);
    }
  }
}
