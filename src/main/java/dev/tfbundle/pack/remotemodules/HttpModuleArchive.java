package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.HttpStatusFailure;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/** A module that is an archive on a web server, or in a file. */
final class HttpModuleArchive {
  private static final Pattern META_TAG =
      Pattern.compile("(?i)<meta\\s[^>]{0,2000}name=[\"']terraform-get[\"'][^>]{0,2000}>");
  private static final Pattern CONTENT = Pattern.compile("(?i)content=[\"']([^\"']+)");

  private final ModuleSource.Remote source;
  private final Http http;
  private @Nullable ArchiveChecksum stated;

  HttpModuleArchive(ModuleSource.Remote source, Http http) {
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
              + MessageText.quote(stated.get())
              + " cannot be bundled. The kinds are: "
              + MessageText.list(ArchiveExtractor.KINDS)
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
    HttpResponse reply;
    try {
      reply = http.get(asking, http.fileAccess(), Limits.SIGNING_FILE_BYTES);
    } catch (HttpStatusFailure refusal) {
      throw explained(refusal);
    }
    String header = reply.headers().get("X-Terraform-Get");
    if (header != null) {
      return ModuleLocationParser.target(reply.url(), header);
    }
    Matcher tag = META_TAG.matcher(reply.body().utf8());
    while (tag.find()) {
      Matcher content = CONTENT.matcher(tag.group());
      if (content.find()) {
        return ModuleLocationParser.target(reply.url(), content.group(1).replace("&amp;", "&"));
      }
    }
    throw new Failure(
        Urls.show(url())
            + " is not named as an archive ("
            + MessageText.list(ArchiveExtractor.KINDS)
            + "), and does not point to one. Add ?archive=KIND, or git:: in front.");
  }

  /** Something that changes whenever the archive does, if the source or the server offers it. */
  Optional<String> revision() {
    if (checksum().isPresent() || !Urls.isHttp(source.url())) {
      return checksum().map(ArchiveChecksum::hex);
    }
    HttpResponse reply =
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

  /** {@code archive} is a free name to keep the download under meanwhile. */
  void extractInto(DownloadedFileTree tree, String kind, Path archive) throws IOException {
    try (InputStream in = open()) {
      FileOutput.copy(in, archive);
    } catch (HttpStatusFailure refusal) {
      throw explained(refusal);
    } catch (NoSuchFileException missing) {
      throw new NotFoundFailure("The archive " + source.url() + " does not exist.");
    }
    Optional<ArchiveChecksum> checksum = checksum();
    if (checksum.isPresent()) {
      checksum.get().check(archive);
    }
    ArchiveExtractor.extract(archive, kind, tree);
    Files.delete(archive);
  }

  private Optional<ArchiveChecksum> checksum() {
    if (stated == null) {
      stated =
          source
              .parameter("checksum")
              .filter(text -> !text.isEmpty())
              .map(this::readChecksum)
              .orElse(null);
    }
    return Optional.ofNullable(stated);
  }

  private ArchiveChecksum readChecksum(String text) {
    if (!text.startsWith("file:")) {
      return new ArchiveChecksum(text);
    }
    String list = text.substring("file:".length());
    String archivePath = Urls.isHttp(source.url()) ? pathOf(url()) : source.localPath().toString();
    if (Urls.isHttp(list)) {
      HttpUrl url = Urls.parse(list);
      HttpResponse reply = http.get(url, http.fileAccess(), Limits.SIGNING_FILE_BYTES);
      return ArchiveChecksum.fromList(
          TextDecoder.decode(reply.data("a checksum list").toByteArray()),
          pathOf(url),
          archivePath);
    }
    Path file = Path.of(list.replaceFirst("^file://", ""));
    if (!file.isAbsolute()) {
      throw new Failure("checksum=file: must be followed by a URL or an absolute path.");
    }
    return ArchiveChecksum.fromList(
        TextDecoder.read(file, Limits.SIGNING_FILE_BYTES), file.toString(), archivePath);
  }

  private static String pathOf(HttpUrl url) {
    return "/" + String.join("/", url.pathSegments());
  }

  /** A sure "not here" is a fault of the code, as a missing ref is, and not of the network. */
  private static Failure explained(HttpStatusFailure refusal) {
    return refusal.status() == 404 || refusal.status() == 410
        ? new NotFoundFailure(refusal.summary())
        : refusal;
  }

  private InputStream open() throws IOException {
    if (!Urls.isHttp(source.url())) {
      return Files.newInputStream(source.localPath());
    }
    return http.download(url(), this::url, 0, Limits.ZIPPED_BYTES, Reporter.Transfer.SILENT);
  }
}
