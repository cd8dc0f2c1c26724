package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.Failure;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A smart HTTP server's list of refs, in git's protocol 0. */
public final class GitRefAdvertisement {
  public static final String TYPE = "application/x-git-upload-pack-advertisement";

  private static final Pattern REF =
      Pattern.compile("([0-9a-f]{40}) ([^\\x00-\\x20]+)(?:\\x00(.*))?");
  private static final Pattern HEAD = Pattern.compile("(?:^| )symref=HEAD:(\\S+)");

  private GitRefAdvertisement() {}

  /**
   * As {@code git ls-remote --symref} would print it. Anything but a whole, plain list is a {@link
   * Failure}.
   */
  public static String asListing(byte[] body) {
    List<String> lines = GitPacketLines.parse(body, Failure::new);
    if (lines.size() < 2
        || !lines.get(0).equals("# service=git-upload-pack")
        || !new String(body, ISO_8859_1).endsWith("\n0000")) {
      throw new Failure("it is not a whole list of refs");
    }
    StringBuilder listing = new StringBuilder();
    for (String line : lines.subList(1, lines.size())) {
      Matcher ref = REF.matcher(line);
      if (!ref.matches()) {
        throw new Failure("it has a line that is not a ref");
      }
      Matcher head = HEAD.matcher(requireNonNullElse(ref.group(3), ""));
      if (head.find()) {
        listing.append("ref: " + head.group(1) + "\tHEAD\n");
      }
      listing.append(ref.group(1) + "\t" + ref.group(2) + "\n");
    }
    return new String(listing.toString().getBytes(ISO_8859_1), UTF_8);
  }
}
