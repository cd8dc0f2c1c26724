package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.TestAuthority;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code serve} and {@code run}, beside nginx on an export of the same bundle. */
record SiteCases(Rig rig) {
  private static final int CLIENTS = 200;
  private static final int PROVIDER_BYTES = 50_000_000;

  /** Every client checks each status and the size. Every twentieth also compares the bytes. */
  private static final String CLIENT =
      """
      set -e
      name=registry.terraform.io/acme/busy
      get="curl -fsS --max-time 300"
      $get $1/providers/$name/versions $1/providers/$name/1.0.0/download/$2 | grep -q shasum
      zip=$1/mirror/$name/${3##*/}
      if [ $(($4 % 20)) = 0 ]; then
        $get $zip | cmp - "$3"
      else
        [ "$($get -o /dev/null -w '%{http_code} %{size_download}' $zip)" = "200 $(wc -c <"$3")" ]
      fi
      echo served
      """;

  void serve() throws IOException {
    Path zip = rig.workload().file(rig.workload().publishNoise("busy", PROVIDER_BYTES));
    build(Workload.listing(List.of("busy")));
    rig.write("client.sh", CLIENT);
    rig.write("server.pem", TestAuthority.serverPem());
    serve("http", "", zip);
    serve("https", "-tls-cert=server.pem -tls-key=server.pem", zip);
  }

  private void serve(String scheme, String flags, Path zip) throws IOException {
    String name = "200 clients, " + scheme;
    int theirPort = Daemon.freePort();
    try (Daemon nginx = nginxOnExport(scheme, theirPort)) {
      int ourPort = Daemon.freePort();
      try (Daemon ours =
          rig.start(
              "exec sh \"$BUNDLE\" serve -listen=127.0.0.1:%d %s ours.zip"
                  .formatted(ourPort, flags),
              ourPort)) {
        for (int i = 0; i < rig.peerRuns(); i++) {
          timeClients(name + ", nginx", scheme + "://127.0.0.1:" + theirPort, zip);
          timeClients(name + ", serve", scheme + "://127.0.0.1:" + ourPort, zip);
        }
        rig.note(name + ", serve's own peak MB", ours.peakMegabytes(), "under 200");
      }
    }
    rig.ratio(name + ", nginx", name + ", serve", "at least 0.5");
  }

  private void timeClients(String name, String url, Path zip) throws IOException {
    rig.watch()
        .time(
            name,
            "seq %d | xargs -n 1 -P %d sh client.sh %s %s '%s' >served"
                .formatted(CLIENTS, CLIENTS, url, Workload.PLATFORM.replace('_', '/'), zip));
    Rig.require(
        Files.readAllLines(rig.file("served")).size() == CLIENTS, "every client was served");
  }

  void run() throws IOException {
    List<String> providers = new ArrayList<>(List.of("huge"));
    rig.workload().publishHuge("huge");
    for (int i = 0; i < 9; i++) {
      providers.add("filler" + i);
      rig.workload().publishNoise("filler" + i, 200_000_000);
    }
    build(rig.workload().config(0) + Workload.listing(providers));
    Rig.require(Files.size(rig.file("ours.zip")) > 2_000_000_000L, "the bundle is over 2 GB");
    int port = Daemon.freePort();
    try (Daemon nginx = nginxOnExport("http", port)) {
      for (int i = 0; i < rig.runs(); i++) {
        init("init from nginx", "theirs", "TF_CLI_CONFIG_FILE=../export/client/cli.tfrc exec");
        init(
            "init through run",
            "ours",
            "BUNDLE_CACHE_DIR=../cache exec sh \"$BUNDLE\" run -bundle=../ours.zip --");
        rig.watch()
            .run(
                "cmp theirs/.terraform.lock.hcl ours/.terraform.lock.hcl; diff -r"
                    + " theirs/.terraform/providers ours/.terraform/providers");
      }
    }
    rig.watch().run("rm -rf theirs ours ours.zip export site/files/acme/*filler*");
    rig.ratio("init through run", "init from nginx", "at most 1.5");
  }

  private void init(String name, String folder, String prefix) throws IOException {
    Disk.delete(rig.file(folder));
    rig.write(folder + "/main.tf", Workload.requiring(List.of("huge"), Workload.VERSION));
    rig.watch().time(name, "cd " + folder + "; " + prefix + " terraform init");
  }

  private void build(String config) throws IOException {
    rig.write("bundle.hcl", config);
    try (Nginx nginx = rig.nginx("")) {
      rig.watch().run("rm -rf cache ours.zip; " + Rig.PACKAGE);
    }
    rig.watch().run("rm -rf cache .terraformrc");
  }

  private Daemon nginxOnExport(String scheme, int port) throws IOException {
    rig.watch()
        .run(
            "rm -rf export; sh \"$BUNDLE\" export -url=%s://127.0.0.1:%d -output=export ours.zip"
                .formatted(scheme, port));
    if (scheme.equals("https")) {
      rig.write(
          "export/nginx-local.conf",
          "ssl_certificate server.pem; ssl_certificate_key server.pem; ssl_protocols TLSv1.2"
              + " TLSv1.3;");
    }
    StringBuilder temporaryPaths = new StringBuilder();
    for (String kind : List.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")) {
      temporaryPaths.append(kind + "_temp_path nginx-" + kind + "; ");
    }
    // Without `user`, root's workers could not enter the private directory.
    rig.write(
        "export.conf",
        """
        daemon off; user %s; worker_processes auto; pid export.pid;
        events { worker_connections 1024; }
        http { access_log off; %s include export/nginx.conf; }
        """
            .formatted(System.getProperty("user.name"), temporaryPaths));
    return rig.start("exec nginx -p \"$PWD/\" -c export.conf -e stderr", port);
  }
}
