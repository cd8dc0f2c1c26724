package dev.tfbundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PropertiesTest {
  private static final String SEED = "20261220";

  @Provide
  Arbitrary<Version> versions() {
    Arbitrary<Integer> number = Arbitraries.integers().between(0, 3);
    Arbitrary<String> prerelease =
        Arbitraries.of("a", "b", "rc2", "rc10", "1", "02", "10")
            .list()
            .ofMaxSize(3)
            .map(parts -> String.join(".", parts));
    return Combinators.combine(number, number, number, prerelease, Arbitraries.of("", "", "m"))
        .as((major, minor, patch, pre, meta) -> new Version(major, minor, patch, pre, meta));
  }

  @Provide
  Arbitrary<Constraints> constraints() {
    Arbitrary<String> operand =
        Arbitraries.oneOf(
            versions().map(Version::toString), Arbitraries.of("1", "2", "1.1", "0.2"));
    return Combinators.combine(
            Arbitraries.of("", "=", "!=", ">", ">= ", "<", "<= ", "~> "), operand)
        .as(String::concat)
        .list()
        .ofMaxSize(3)
        .map(terms -> Constraints.parse(String.join(", ", terms)));
  }

  @Provide
  Arbitrary<ProviderAddress> addresses() {
    Arbitrary<String> part =
        Arbitraries.strings()
            .withChars("abZ09é")
            .ofMinLength(1)
            .ofMaxLength(4)
            .list()
            .ofMinSize(1)
            .ofMaxSize(2)
            .map(words -> String.join("-", words));
    return Combinators.combine(
            Arbitraries.of("", "A.example/", "a.example:8443/", "bücher.example/"), part, part)
        .as(
            (host, namespace, type) ->
                ProviderAddress.parse(host + namespace + "/" + type, Tool.TERRAFORM));
  }

  @Provide
  Arbitrary<Map<ProviderAddress, LockEntry>> locks() {
    Arbitrary<Set<String>> hashes =
        Arbitraries.integers().map(number -> Sha256.of(number.toString()).zh()).set().ofMaxSize(3);
    return Arbitraries.maps(
            addresses(),
            Combinators.combine(versions(), constraints(), hashes)
                .as(
                    (version, constraints, set) ->
                        new LockEntry(version, constraints, new TreeSet<>(set))))
        .ofMaxSize(4);
  }

  @Property(seed = SEED, tries = 2000)
  void versionsAreTotallyOrdered(
      @ForAll("versions") Version a, @ForAll("versions") Version b, @ForAll("versions") Version c) {
    List<Version> sorted =
        Stream.of(
                a,
                b.release().equals(a.release())
                    ? b
                    : new Version(a.major(), a.minor(), a.patch(), b.prerelease(), ""),
                c)
            .sorted()
            .toList();
    assertThat(Integer.signum(a.compareTo(b))).isEqualTo(-Integer.signum(b.compareTo(a)));
    assertThat(a.compareTo(b) == 0).isEqualTo(a.equals(b));
    assertThat(sorted.get(0)).isLessThanOrEqualTo(sorted.get(1)).isLessThanOrEqualTo(sorted.get(2));
    assertThat(Version.parse(a.toString())).isEqualTo(a);
  }

  @Property(seed = SEED)
  void constraintsRoundTripAndIntersect(
      @ForAll("constraints") Constraints a,
      @ForAll("constraints") Constraints b,
      @ForAll("versions") Version version) {
    assertThat(Constraints.parse(a.toString())).isEqualTo(a);
    assertThat(a.and(b)).isEqualTo(b.and(a));
    assertThat(a.and(b).allows(version.release()))
        .isEqualTo(a.allows(version.release()) && b.allows(version.release()));
    assertThat(Constraints.exactly(version).allows(version))
        .isEqualTo(!version.equals(Version.of(0, 0, 0)));
  }

  @Property(seed = SEED)
  void addressesRoundTrip(@ForAll("addresses") ProviderAddress address) {
    assertThat(ProviderAddress.parseCanonical(address.toString())).isEqualTo(address);
  }

  @Property(seed = SEED)
  void lockFilesRoundTrip(
      @ForAll("locks") Map<ProviderAddress, LockEntry> providers, @ForAll Tool tool) {
    LockFile lock = new LockFile(new TreeMap<>(providers));
    assertThat(LockFile.parse(new SourceFile("lock", lock.render(tool), false))).isEqualTo(lock);
  }
}
