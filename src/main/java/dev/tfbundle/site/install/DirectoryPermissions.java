package dev.tfbundle.site.install;

import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes new directories as open as the one that is installed into, whatever the umask is. */
public final class DirectoryPermissions {
  private static final String MODE = "unix:mode";
  private static final String GROUP = "unix:gid";
  private static final String OWNER = "unix:uid";
  private static final int SET_GROUP = 02000;

  private DirectoryPermissions() {}

  /** A new root takes after its parent, but one in a place like /tmp is not for all to write. */
  public static void createRoot(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    Path parent = Disk.parent(directory);
    if (!Files.exists(parent)) {
      createRoot(parent);
    }
    Files.createDirectories(directory);
    if (hasModes(directory)) {
      int above = number(parent, MODE);
      int inherited = above & ((above & SET_GROUP) == 0 ? 0755 : 02775);
      trySet(directory, MODE, (number(directory, MODE) & 07777) | inherited);
    }
  }

  /** Whoever may enter or write the root may do the same with this directory or lock file. */
  public static void share(Path path, Path root) throws IOException {
    if (!hasModes(root) || Files.isSymbolicLink(path)) {
      return;
    }
    trySet(path, GROUP, number(root, GROUP));
    boolean sameOwners =
        number(path, GROUP) == number(root, GROUP) && number(path, OWNER) == number(root, OWNER);
    // Under other owners the same bits would shut people out. The root still guards the way in.
    int mode = number(root, MODE) | (sameOwners ? 0 : 0755);
    trySet(path, MODE, mode & (Files.isDirectory(path) ? 03777 : 0666));
  }

  private static boolean hasModes(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("unix");
  }

  private static int number(Path path, String attribute) throws IOException {
    return (Integer) Files.getAttribute(path, attribute);
  }

  private static void trySet(Path path, String attribute, int value) throws IOException {
    try {
      Files.setAttribute(path, attribute, value);
    } catch (FileSystemException notOurs) {
      // Another user's lock file, a group that we are not in, or a disk that keeps no modes.
    }
  }
}
