package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okio.ByteString;

/** A tree of release files, on a server or in a directory. */
interface CoreReleaseFileReader {
  /** A small file; nothing if it is not there. */
  Optional<ByteString> read(String path, int limit, String kind);

  DownloadSource locate(String path);

  /** The names of all files, where the site can be listed. */
  List<String> fileNames();

  String name();

  /** How a bundle's manifest names the site. */
  String origin();

  static CoreReleaseFileReader at(HttpUrl base, Http http) {
    return new CoreReleaseFileReader() {
      private HttpUrl url(String path) {
        return base.newBuilder().addPathSegments(path).build();
      }

      @Override
      public Optional<ByteString> read(String path, int limit, String kind) {
        return http.find(url(path), http.fileAccess(), limit).map(reply -> reply.data(kind));
      }

      @Override
      public DownloadSource locate(String path) {
        return new DownloadSource.Remote(url(path), () -> url(path));
      }

      @Override
      public List<String> fileNames() {
        return List.of();
      }

      @Override
      public String name() {
        return Urls.show(url(""));
      }

      @Override
      public String origin() {
        return "release server " + name();
      }
    };
  }

  static CoreReleaseFileReader at(Path directory) {
    if (!Files.isDirectory(directory)) {
      throw new Failure(
          "-core-url must be an http(s) URL or a directory, and " + directory + " is neither.");
    }
    return new CoreReleaseFileReader() {
      @Override
      public Optional<ByteString> read(String path, int limit, String kind) {
        return Optional.of(directory.resolve(path))
            .filter(Files::isRegularFile)
            .map(file -> ByteString.of(Disk.read(file, limit)));
      }

      @Override
      public DownloadSource locate(String path) {
        return new DownloadSource.LocalZip(directory.resolve(path));
      }

      @Override
      public List<String> fileNames() {
        try (Stream<Path> files = Files.walk(directory, 3, FileVisitOption.FOLLOW_LINKS)) {
          return files.map(Disk::name).toList();
        } catch (IOException e) {
          throw Failure.cannot("list " + directory, e);
        }
      }

      @Override
      public String name() {
        return directory.toString();
      }

      @Override
      public String origin() {
        return "release directory";
      }
    };
  }
}
