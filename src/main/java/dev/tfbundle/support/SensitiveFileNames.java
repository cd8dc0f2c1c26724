package dev.tfbundle.support;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells by a relative path, with forward slashes, whether a user's file may hold secrets. */
public final class SensitiveFileNames {
  private static final Pattern STATE =
      Pattern.compile(
          "(?is).*\\.tfstate(\\.(d|lock\\.info|([0-9]+\\.)?backup))?"
              + "|\\.terraform|\\.terragrunt-(cache|stack)");
  private static final Pattern CREDENTIALS =
      Pattern.compile(
          "(?is)\\.env(rc|\\..*)?|.*\\.(env|pem|key|p12|pfx|tfplan|tfvars(\\.json)?)|tfplan"
              + "|[._]netrc|\\.git-credentials|\\.terraformrc|\\.tofurc|credentials(\\.tfrc)?\\.json"
              + "|id_(rsa|dsa|ecdsa|ed25519)|\\.ssh|\\.aws|\\.terraform\\.d");

  private SensitiveFileNames() {}

  /** State, and the directories that Terraform and Terragrunt work in. No module needs them. */
  public static boolean isState(String path) {
    return names(path).anyMatch(STATE.asMatchPredicate());
  }

  /** A file that often holds credentials, but that a module may need. */
  public static boolean mayHoldCredentials(String path) {
    return names(path).anyMatch(CREDENTIALS.asMatchPredicate());
  }

  public static boolean isHidden(String path) {
    return names(path).anyMatch(name -> name.startsWith("."));
  }

  private static Stream<String> names(String path) {
    return Stream.of(path.split("/", -1));
  }
}
