package dev.tfbundle;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.tfbundle.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void eachWingUsesOnlyWhatTheTableAllows() {
    Map<String, Set<String>> mayUse =
        Map.of(
            "cli",
                Set.of("upload", "pack", "site", "estate", "format", "net", "terraform", "support"),
            "upload", Set.of("site", "format", "net", "terraform", "support"),
            "pack", Set.of("estate", "format", "net", "terraform", "support"),
            "site", Set.of("estate", "format", "terraform", "support"),
            "estate", Set.of("format", "terraform", "support"),
            "format", Set.of("terraform", "support"),
            "net", Set.of("terraform", "support"),
            "terraform", Set.of("support"),
            "support", Set.of());
    assertThat(CLASSES.stream().map(ArchitectureTest::wingOf).distinct())
        .containsExactlyInAnyOrderElementsOf(mayUse.keySet());
    List<String> forbidden = new ArrayList<>();
    for (JavaClass type : CLASSES) {
      for (Dependency use : type.getDirectDependenciesFromSelf()) {
        String used = wingOf(use.getTargetClass().getBaseComponentType());
        if (mayUse.containsKey(used)
            && !used.equals(wingOf(type))
            && !mayUse.get(wingOf(type)).contains(used)) {
          forbidden.add(use.getDescription());
        }
      }
    }
    assertThat(forbidden).isEmpty();
  }

  private static String wingOf(JavaClass type) {
    return type.getPackageName().replaceFirst("^dev\\.tfbundle\\.([^.]+).*", "$1");
  }

  /** The table keeps our own client out of reach; this keeps everyone else's out too. */
  @Test
  void theFarSideNeverMakesARequest() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.tfbundle.cli..",
            "dev.tfbundle.net..",
            "dev.tfbundle.pack..",
            "dev.tfbundle.upload..")
        .and()
        .doNotHaveSimpleName("RefusingProxy")
        .and()
        .doNotHaveSimpleName("ClientAddress")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "okhttp3\\..*|java\\.net\\.http\\..*|java\\.net\\.(URL|.*URLConnection|(Datagram)?Socket)|.*Socket(Channel|Factory)")
        .check(CLASSES);
  }

  private static Set<String> networkCallsOf(String type) {
    Set<String> used = new TreeSet<>();
    for (JavaAccess<?> access : CLASSES.get("dev.tfbundle." + type).getAccessesFromSelf()) {
      if (access
          .getTargetOwner()
          .getName()
          .matches("(okhttp3|javax?\\.net|java\\.nio\\.channels)\\..*")) {
        used.add(access.getTargetOwner().getSimpleName() + "." + access.getName());
      }
    }
    return used;
  }

  /** Java's own errors do not name the file when a disk is full. */
  @Test
  void filesAreWrittenThroughFileOutput() {
    noClasses()
        .that()
        .doNotHaveSimpleName("FileOutput")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "a writer of Files",
                call ->
                    call.getTargetOwner().isEquivalentTo(Files.class)
                        && call.getName().matches("write.*|new(OutputStream|BufferedWriter)")))
        .check(CLASSES);
  }

  /** Java loses the quotes in an argument on Windows. */
  @Test
  void programsAreStartedThroughSubprocess() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Subprocess")
        .should()
        .callConstructorWhere(
            DescribedPredicate.describe(
                "one of ProcessBuilder",
                call -> call.getTargetOwner().isEquivalentTo(ProcessBuilder.class)))
        .check(CLASSES);
  }

  /** These have to hold sockets that were accepted, so they get a rule of their own. */
  @Test
  void acceptedSocketsAreNeverUsedToConnect() {
    assertThat(networkCallsOf("site.server.ClientAddress"))
        .containsExactly(
            "InetAddress.getHostAddress",
            "InetSocketAddress.getAddress",
            "SocketChannel.getRemoteAddress");
    assertThat(networkCallsOf("site.run.RefusingProxy"))
        .containsExactly(
            "InetAddress.getAllByName",
            "ServerSocket.<init>",
            "ServerSocket.accept",
            "ServerSocket.close",
            "ServerSocket.getLocalPort",
            "ServerSocket.isClosed",
            "Socket.close",
            "Socket.getInputStream",
            "Socket.getOutputStream",
            "Socket.setSoTimeout");
  }

  @Test
  void onlyTheCommandLinePrints() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..cli")
        .should(ACCESS_STANDARD_STREAMS)
        .check(CLASSES);
  }

  @Test
  void everyPackageDeclaresItsNullness() {
    assertThat(CLASSES)
        .isNotEmpty()
        .allMatch(type -> type.getPackage().isAnnotatedWith("org.jspecify.annotations.NullMarked"));
  }
}
