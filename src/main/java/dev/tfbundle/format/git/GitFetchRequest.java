package dev.tfbundle.format.git;

import dev.tfbundle.support.Failure;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One round of a fetch in git's protocol 0, which newer clients fall back to.
 *
 * @param wants the ids of commits and annotated tags
 * @param deepens whether the client gave a depth, and so waits to hear where history ends
 * @param negotiates whether it lists commits that it has, and so waits for a verdict
 * @param done whether it waits for the pack
 */
public record GitFetchRequest(
    SortedSet<String> wants, boolean deepens, boolean negotiates, boolean done) {

  private static final Pattern LINE =
      Pattern.compile(
          "want ([0-9a-f]{40})(?: [ -~]*)?|(?:have|shallow) [0-9a-f]{40}|deepen"
              + " [1-9][0-9]{0,9}|done");

  /** Throws nothing but a {@link Failure}, whatever the bytes. */
  public static GitFetchRequest parse(byte[] body) {
    SortedSet<String> wants = new TreeSet<>();
    boolean deepens = false;
    boolean negotiates = false;
    boolean done = false;
    for (String line : GitPacketLines.parse(body, GitFetchRequest::malformed)) {
      Matcher known = LINE.matcher(line);
      if (done || !known.matches()) {
        throw malformed("it has a line that is unknown or out of place");
      }
      if (known.group(1) != null) {
        wants.add(known.group(1));
      } else if (wants.isEmpty()) {
        throw malformed("it does not start with what it wants");
      }
      deepens |= line.startsWith("deepen ");
      negotiates |= line.startsWith("have ");
      done = line.equals("done");
    }
    return new GitFetchRequest(wants, deepens, negotiates, done);
  }

  private static Failure malformed(String fault) {
    return new Failure("This is not a request that \"git fetch\" makes: " + fault + ".");
  }
}
