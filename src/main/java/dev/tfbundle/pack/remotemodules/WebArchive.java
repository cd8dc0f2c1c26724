package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.Reply;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** A module that is an archive on a web server, or in a file. */
final class WebArchive {
  private static final Pattern META_TAG =
      Pattern.compile("(?i)<meta\\s[^>]{0,2000}name=[\"']terraform-get[\"'][^>]{0,2000}>");
  private static final Pattern CONTENT = Pattern.compile("(?i)content=[\"']([^\"']+)");
  private static final Map<Integer, String> ALGORITHMS =
      Map.of(32, "MD5", 40, "SHA-1", 64, "SHA-256", 128, "SHA-512");

  private final ModuleSource.Remote source;
  private final Http http;

  WebArchive(ModuleSource.Remote source, Http http) {
    this.source = source;
    this.http = http;
  }

  /** The kind of archive, from {@code ?archive=} or else from the path's ending. */
  static Optional<String> kindOf(ModuleSource.Remote source) {
    Optional<String> stated = source.parameter("archive");
    if (stated
        .filter(kind -> !kind.equals("false") && !ArchiveExtractor.KINDS.contains(kind))
        .isPresent()) {
      throw new Failure(
          "An archive of the kind "
              + Words.quote(stated.get())
              + " cannot be bundled. The kinds are: "
              + Words.list(ArchiveExtractor.KINDS)
              + ".");
    }
    return stated
        .or(
            () ->
                ArchiveExtractor.KINDS.stream()
                    .filter(kind -> source.url().endsWith("." + kind))
                    .findFirst())
        .filter(kind -> !kind.equals("false"));
  }

  private HttpUrl url() {
    return Urls.parse(source.urlWithout("archive", "checksum"));
  }

  /** Where a URL that is not an archive points onward to. */
  ModuleSource.Remote onward() {
    HttpUrl asking = url().newBuilder().addQueryParameter("terraform-get", "1").build();
    Reply reply = http.get(asking, http.fileAccess(), Limits.SIGNING_FILE_BYTES);
    String header = reply.headers().get("X-Terraform-Get");
    if (header != null) {
      return Pointers.target(reply.url(), header);
    }
    Matcher tag = META_TAG.matcher(reply.body().utf8());
    while (tag.find()) {
      Matcher content = CONTENT.matcher(tag.group());
      if (content.find()) {
        return Pointers.target(reply.url(), content.group(1).replace("&amp;", "&"));
      }
    }
    throw new Failure(
        Urls.show(url())
            + " is not named as an archive ("
            + Words.list(ArchiveExtractor.KINDS)
            + "), and does not point to one. Add ?archive=KIND, or git:: in front.");
  }

  /** Something that changes whenever the archive does, if the source or the server offers it. */
  Optional<String> revision() {
    if (source.parameter("checksum").isPresent() || !Urls.isHttp(source.url())) {
      return source.parameter("checksum");
    }
    Reply reply =
        http.send(
            new Request.Builder().url(url()).head().build(),
            http.fileAccess(),
            Limits.SIGNING_FILE_BYTES);
    return Stream.of("ETag", "Last-Modified")
        .map(reply.headers()::get)
        .filter(value -> value != null && reply.status() == 200)
        .findFirst()
        .map(value -> value + " " + reply.headers().get("Content-Length"));
  }

  void extractInto(Path directory, String kind, Path archive) throws IOException {
    try (InputStream in = open()) {
      Files.copy(in, archive);
    }
    Optional<String> checksum = source.parameter("checksum");
    if (checksum.isPresent()) {
      check(
          archive,
          checksum.get().replaceFirst("^(md5|sha1|sha256|sha512):", "").toLowerCase(Locale.ROOT));
    }
    try {
      ArchiveExtractor.extract(archive, kind, directory);
    } catch (IOException | IllegalArgumentException e) {
      throw new Failure(
          "The "
              + kind
              + " archive cannot be unpacked: "
              + (e instanceof IOException io ? Failure.reason(io) : "it is damaged")
              + ".",
          e);
    }
    Files.delete(archive);
  }

  private InputStream open() throws IOException {
    if (!Urls.isHttp(source.url())) {
      return Files.newInputStream(source.localPath());
    }
    return http.download(url(), this::url, 0, Limits.ZIPPED_BYTES, Reporter.Transfer.SILENT);
  }

  private static void check(Path archive, String expected) throws IOException {
    String algorithm = ALGORITHMS.get(expected.length());
    if (algorithm == null || !expected.matches("[0-9a-f]+")) {
      throw new Failure("checksum= must be an MD5, SHA-1, SHA-256 or SHA-512 value in hex.");
    }
    try (InputStream in = Files.newInputStream(archive)) {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
      if (!HexFormat.of().formatHex(digest.digest()).equals(expected)) {
        throw new Failure("The archive does not match the checksum in its source.");
      }
    } catch (NoSuchAlgorithmException e) {
      throw new Failure("This Java does not offer " + algorithm + ".", e);
    }
  }
}
