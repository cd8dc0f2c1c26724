package dev.tfbundle.site.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import java.util.Map;
import okhttp3.tls.HandshakeCertificates;
import org.junit.jupiter.api.Test;

class NginxConfigTest extends Workspace {
  private static final String HOSTILE = "a\\\"; } return 418; # '$host ${host}\\";
  private static final String DIRECTORY = "a\"; } # 'b\\";

  @Test
  void hostileRoutesAndDirectoriesStayText() throws IOException {
    String route = "modules/" + HOSTILE + "/download";
    String location = "./module.zip//" + UrlPaths.escape(HOSTILE + "\r\nX-Other: 1");
    write(DIRECTORY + "/" + route, "answer");
    RouteResource download =
        new RouteResource(
            RouteResource.JSON,
            Map.of("X-Terraform-Get", location),
            true,
            () -> VerifiedContent.of(new byte[0]));
    String config =
        new NginxConfig("http://127.0.0.1", work.resolve(DIRECTORY))
            .render(Map.of(route, download), List.of());
    // The test's nginx has a server block of its own, on a free port.
    String directives = config.substring(config.indexOf("    root "), config.lastIndexOf('}'));
    try (Nginx nginx =
        new Nginx(Programs.require("nginx"), root.resolve("nginx"), "", directives)) {
      javax.net.ssl.HttpsURLConnection reply =
          (javax.net.ssl.HttpsURLConnection)
              URI.create(nginx.url("/" + UrlPaths.escape(route))).toURL().openConnection();
      reply.setSSLSocketFactory(
          new HandshakeCertificates.Builder()
              .addTrustedCertificate(
                  okhttp3.tls.Certificates.decodeCertificatePem(TestAuthority.rootPem()))
              .build()
              .sslSocketFactory());
      try (InputStream body = reply.getInputStream()) {
        assertThat(body).hasContent("answer");
      }
      assertThat(reply.getHeaderField("X-Terraform-Get")).isEqualTo(location).doesNotContain("$");
    }
  }
}
