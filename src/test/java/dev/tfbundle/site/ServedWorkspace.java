package dev.tfbundle.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A workspace that starts {@code serve} or nginx, and sets up its home as a client of that. */
public abstract class ServedWorkspace extends ModuleWorkspace {
  private final List<Process> servers = new ArrayList<>();

  @AfterEach
  public void stopServers() {
    servers.forEach(Process::destroy);
    servers.forEach(process -> process.onExit().join());
  }

  protected static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      return free.getLocalPort();
    }
  }

  protected static HttpURLConnection get(String url) throws IOException {
    return (HttpURLConnection) URI.create(url).toURL().openConnection(java.net.Proxy.NO_PROXY);
  }

  protected static String text(String url) throws IOException {
    return new String(get(url).getInputStream().readAllBytes(), UTF_8);
  }

  private static boolean isUp(String url) {
    try {
      return get(url + "/healthz").getResponseCode() == 200;
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Starts a program that is stopped when the test ends. */
  protected Process background(List<String> command) throws IOException {
    Process process = start(command);
    servers.add(process);
    return process;
  }

  private void setUpClient(String url) throws IOException {
    await(() -> isUp(url));
    Files.deleteIfExists(root.resolve("home/.terraformrc"));
    write("../home/.terraform.d/bundle.tfrc", text(url + "/client/cli.tfrc"));
    write("../home/.gitconfig", text(url + "/client/gitconfig"));
  }

  /** Returns the server's URL. */
  protected String serve(String... bundles) throws IOException {
    String address = "127.0.0.1:" + freePort();
    background(
        Stream.concat(launching("serve", "-listen=" + address).stream(), Stream.of(bundles))
            .toList());
    setUpClient("http://" + address);
    return "http://" + address;
  }

  /** Serves an export that was written for this URL. */
  protected void startNginx(String export, String url) throws IOException {
    String temporaryPaths =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> kind + "_temp_path " + kind + ";")
            .collect(joining(" "));
    write(
        "../nginx/main.conf",
        """
        daemon off; master_process off; pid nginx.pid; events {}
        http { access_log off; %s include "%s/nginx.conf"; }
        """
            .formatted(temporaryPaths, work.resolve(export)));
    background(
        List.of(
            Programs.require("nginx"),
            "-p",
            root + "/nginx/",
            "-c",
            "main.conf",
            "-e",
            "error.log"));
    setUpClient(url);
  }

  /**
   * Makes a root module's lock file what {@code init} on a Mac writes: one h1 hash, and every zh
   * hash.
   */
  protected void lockAsOnAMac(String directory) throws IOException {
    Files.deleteIfExists(work.resolve(directory).resolve(LockFile.NAME));
    client(Tool.TERRAFORM, directory, "providers", "lock", "-platform=darwin_arm64").succeeds();
  }

  /** The text that a user would copy from one box of the site's page. */
  protected static String snippet(String site, String id) throws IOException {
    Matcher box =
        Pattern.compile("(?s)<pre id=\"" + id + "\">(.*?)</pre>").matcher(text(site + "/"));
    assertThat(box.find()).as(id).isTrue();
    return Pattern.compile("&#([0-9]+);")
        .matcher(box.group(1))
        .replaceAll(
            code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1)))))
        .replace("&quot;", "\"")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }

  protected static void awaitPort(int port) {
    await(
        () -> {
          try (Socket socket = new Socket("127.0.0.1", port)) {
            return socket.isConnected();
          } catch (IOException notYet) {
            return false;
          }
        });
  }
}
