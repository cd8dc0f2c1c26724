package dev.tfbundle.testing;

import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/**
 * Ends {@code mvn verify} by saying what was skipped, and why. It reads the reports, because the
 * tests run in several processes and no listener sees them all.
 */
public final class SkippedTests {
  private SkippedTests() {}

  /** Takes the time at which the build began, and then the folders of reports. */
  public static void main(String[] arguments) throws IOException {
    List<Path> folders = Stream.of(arguments).skip(1).map(Path::of).toList();
    summary(Instant.parse(arguments[0]), folders).forEach(System.out::println);
  }

  static List<String> summary(Instant start, List<Path> folders) throws IOException {
    List<Path> reports = reportsSince(start, folders);
    if (reports.isEmpty()) {
      return List.of();
    }
    Map<String, Integer> counts = new TreeMap<>();
    for (Path report : reports) {
      NodeList skips = skipsIn(report);
      for (int i = 0; i < skips.getLength(); i++) {
        counts.merge(reason((Element) skips.item(i)), 1, Integer::sum);
      }
    }
    if (counts.isEmpty()) {
      return List.of("No test was skipped.");
    }
    return counts.entrySet().stream()
        .map(count -> count.getValue() + " skipped: " + count.getKey())
        .toList();
  }

  /** Reports of earlier builds stay in the folders until a clean. */
  private static List<Path> reportsSince(Instant start, List<Path> folders) throws IOException {
    List<Path> reports = new ArrayList<>();
    for (Path folder : folders.stream().filter(Files::isDirectory).toList()) {
      for (Path file : Disk.children(folder)) {
        if (file.getFileName().toString().matches("TEST-.*\\.xml")
            && !Files.getLastModifiedTime(file).toInstant().isBefore(start)) {
          reports.add(file);
        }
      }
    }
    return reports;
  }

  private static NodeList skipsIn(Path report) throws IOException {
    try {
      return DocumentBuilderFactory.newDefaultInstance()
          .newDocumentBuilder()
          .parse(report.toFile())
          .getElementsByTagName("skipped");
    } catch (ParserConfigurationException | SAXException e) {
      throw new IOException("Cannot read " + report, e);
    }
  }

  /** A disabled test has a message, and a failed assumption has a stack trace. */
  private static String reason(Element skip) {
    String text =
        skip.getAttribute("message").isBlank()
            ? skip.getTextContent()
            : skip.getAttribute("message");
    return text.strip()
        .lines()
        .findFirst()
        .orElse("no reason was given")
        .replaceFirst("^.*Assumption failed: ", "");
  }
}
