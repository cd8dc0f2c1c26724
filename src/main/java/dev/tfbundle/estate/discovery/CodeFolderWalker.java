package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the folders of users' code, each once. Hidden ones are not searched. */
final class CodeFolderWalker {
  /** What these hold was copied or downloaded, and is nobody's own code. */
  private static final Pattern OF_TOOLS =
      Pattern.compile("\\.(git|terraform|terragrunt-(cache|stack)|bundle-.*)");

  private record Listing(
      SortedSet<String> files,
      List<Path> folders,
      List<Path> links,
      List<Path> hidden,
      @Nullable Failure fault) {}

  private final Exclusions exclusions;
  private final TfDataDirectory data;
  private final int mostFolders;
  private final Map<Path, Listing> listings = new HashMap<>();

  CodeFolderWalker(Exclusions exclusions, Environment environment, int mostFolders) {
    this.exclusions = exclusions;
    this.data = TfDataDirectory.of(environment);
    this.mostFolders = mostFolders;
  }

  CodeFolder at(Path directory) {
    return folder(directory, false);
  }

  /** The folders in a folder, links to folders among them; or else the hidden ones. */
  List<Path> childrenOf(Path directory, boolean hidden) {
    Listing listing = list(directory);
    return hidden
        ? listing.hidden
        : Stream.concat(listing.folders.stream(), listing.links.stream()).sorted().toList();
  }

  /**
   * A folder and all below it. Links come last, so that a folder goes by its own path if it can.
   */
  List<CodeFolder> under(Path top) {
    List<CodeFolder> found = new ArrayList<>();
    Map<Path, Path> visited = new HashMap<>();
    Deque<Path> links = new ArrayDeque<>();
    descend(top, Disk.real(top), false, found, visited, links);
    while (!links.isEmpty()) {
      Path link = links.remove();
      Path real = Disk.real(link);
      // A link to a folder above would lead to the code itself again, and to all that is beside it.
      if (Disk.real(Disk.parent(link)).startsWith(real) || Disk.real(top).startsWith(real)) {
        found.add(
            new CodeFolder(
                link, new TreeSet<>(), List.of(), true, visited.getOrDefault(real, real), null));
      } else {
        descend(link, real, true, found, visited, links);
      }
    }
    return found;
  }

  private void descend(
      Path directory,
      Path real,
      boolean isBehindLink,
      List<CodeFolder> found,
      Map<Path, Path> visited,
      Deque<Path> links) {
    // Excluded folders are listed too, so that leaving one out renames no other.
    boolean excluded = exclusions.covers(directory);
    Path earlier = excluded ? null : visited.putIfAbsent(real, directory);
    if (earlier != null) {
      found.add(new CodeFolder(directory, new TreeSet<>(), List.of(), true, earlier, null));
      return;
    }
    found.add(folder(directory, isBehindLink));
    Listing listing = list(directory);
    if (!excluded) {
      links.addAll(listing.links);
    }
    for (Path child : listing.folders) {
      descend(child, real.resolve(Disk.name(child)), isBehindLink, found, visited, links);
    }
  }

  private CodeFolder folder(Path directory, boolean isBehindLink) {
    Listing listing = list(directory);
    return new CodeFolder(
        directory, listing.files, listing.hidden, isBehindLink, null, listing.fault);
  }

  private Listing list(Path directory) {
    if (listings.size() > mostFolders) {
      throw new Failure("There are more than " + mostFolders + " folders to search.");
    }
    return listings.computeIfAbsent(directory, this::read);
  }

  private Listing read(Path directory) {
    Listing listing =
        new Listing(new TreeSet<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), null);
    try {
      for (Path child : Disk.children(directory)) {
        add(child, listing);
      }
    } catch (Failure failure) {
      return new Listing(new TreeSet<>(), List.of(), List.of(), List.of(), failure);
    }
    // What init downloads is not the user's code, whatever TF_DATA_DIR calls its folder.
    listing.folders.remove(data.in(directory).normalize());
    listing.hidden.remove(data.in(directory).normalize());
    return listing;
  }

  private static void add(Path child, Listing listing) {
    BasicFileAttributes kind;
    try {
      kind = Files.readAttributes(child, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    } catch (NoSuchFileException removedMeanwhile) {
      return;
    } catch (IOException e) {
      throw Failure.cannot("list " + Disk.parent(child), e);
    }
    if (!kind.isDirectory() && !(kind.isSymbolicLink() && Files.isDirectory(child))) {
      listing.files.add(Disk.name(child));
    } else if (!Disk.name(child).startsWith(".")) {
      (kind.isDirectory() ? listing.folders : listing.links).add(child);
    } else if (kind.isDirectory() && !OF_TOOLS.matcher(Disk.name(child)).matches()) {
      listing.hidden.add(child);
    }
  }
}
