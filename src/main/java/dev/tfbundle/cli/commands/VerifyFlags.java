package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.verify.VerificationReport;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.terraform.trust.KeyRing;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that verifies a bundle. */
final class VerifyFlags {
  @Option(
      names = "-key",
      paramLabel = "FILE",
      order = 1,
      description = "Demand that the bundle is signed by this public key.")
  @Nullable Path key;

  @Option(
      names = "-require-signed",
      order = 2,
      description = "Refuse any package that no signature covers.")
  boolean requireSigned;

  VerifiedBundle verify(BundleFiles files, CommandContext context) throws IOException {
    return Verifier.verify(files, demands(context), signatureVerifier(context));
  }

  /** Lets a folder's modes pass, for a command that sets them itself. */
  VerifiedBundle verifyContent(BundleFiles files, CommandContext context) throws IOException {
    return Verifier.verifyContent(files, demands(context), signatureVerifier(context));
  }

  Verifier.Demands demands(CommandContext context) {
    return new Verifier.Demands(
        Optional.ofNullable(context.resolveIfGiven(key)).map(KeyRing::read), requireSigned);
  }

  static SignatureVerifier signatureVerifier(CommandContext context) {
    return new SignatureVerifier(context.trustedKeys().get(), context.console());
  }

  static void print(VerificationReport claims, Console console) {
    console.print("Proved:");
    claims.proved().forEach(claim -> console.print("  - " + claim));
    if (!claims.notProved().isEmpty()) {
      console.print("Not proved:");
    }
    claims.notProved().forEach(claim -> console.print("  - " + claim));
  }
}
