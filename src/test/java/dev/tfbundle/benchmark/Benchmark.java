package dev.tfbundle.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What {@code scripts/benchmark} runs. docs/performance.md gives the method. */
public final class Benchmark {
  private interface Part {
    void measure() throws IOException;
  }

  private Benchmark() {}

  /** Takes an empty directory, the launcher, our number of runs, the slow peers', and the parts. */
  public static void main(String[] arguments) throws IOException {
    Rig rig =
        new Rig(
            Path.of(arguments[0]),
            arguments[1],
            Integer.parseInt(arguments[2]),
            Integer.parseInt(arguments[3]));
    Map<String, Part> parts = parts(rig);
    List<String> named = List.of(arguments).subList(4, arguments.length);
    rig.watch().run("sh \"$BUNDLE\" -version");
    List<String> failed = new ArrayList<>();
    for (String name : named.isEmpty() ? parts.keySet() : named) {
      System.err.println("Running: " + name);
      try {
        parts.get(name).measure();
      } catch (IOException | IllegalStateException e) {
        System.err.println(e.getMessage());
        failed.add(name);
      }
    }
    rig.report();
    Rig.require(
        failed.isEmpty(), "every part passed its checks; disregard the figures of " + failed);
  }

  private static Map<String, Part> parts(Rig rig) {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("start", new StartUpCases(rig)::startUp);
    parts.put("unlimited", new EqualProviderCases(rig)::unlimited);
    parts.put("limited", new EqualProviderCases(rig)::limited);
    parts.put("huge", new HugeProviderCases(rig)::againstPeer);
    parts.put("link", new HugeProviderCases(rig)::whereRangesCannotHelp);
    parts.put("one", new EstateCases(rig)::oneRoot);
    parts.put("estate", new EstateCases(rig)::measure);
    parts.put("file", new LargeFileCases(rig)::measure);
    parts.put("serve", new SiteCases(rig)::serve);
    parts.put("run", new SiteCases(rig)::run);
    parts.put("test", new TestCases(rig)::measure);
    parts.put("large", new ScaleCases(rig)::large);
    parts.put("many", new ScaleCases(rig)::manySmall);
    return parts;
  }
}
