package dev.tfbundle.site.run;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Subprocess;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Runs a command on this process's own terminal, and outlives it whatever signal comes. */
final class ForegroundProcess {
  private ForegroundProcess() {}

  /** Returns its exit status, which is 128 plus the number of a signal that killed it. */
  static int run(UserCommand command, Environment environment, Reporter reporter) {
    ProcessBuilder builder =
        Subprocess.builder(command.resolved(environment), environment.workingDirectory())
            .inheritIO();
    setVariables(builder.environment(), environment.variables());
    CompletableFuture<ProcessHandle> started = new CompletableFuture<>();
    try (SignalHandlers signals = new SignalHandlers(reporter)) {
      // The terminal sends Ctrl-C to the command too, and a second one makes Terraform drop its
      // work.
      signals.on("INT", () -> {});
      Runnable terminate = () -> started.join().destroy();
      signals.on("TERM", terminate);
      signals.on("HUP", terminate);
      Process process = builder.start();
      started.complete(process.toHandle());
      return process.waitFor();
    } catch (IOException e) {
      throw Failure.cannot("run " + MessageText.quote(command.words().get(0)), e);
    } catch (InterruptedException e) {
      started.join().destroy();
      throw WorkerPool.interrupted(e);
    }
  }

  /** A variable that is left alone keeps its bytes, even those that are not text. */
  private static void setVariables(Map<String, String> inherited, Map<String, String> wanted) {
    inherited.keySet().removeIf(name -> !wanted.containsKey(name));
    for (Map.Entry<String, String> variable : wanted.entrySet()) {
      if (!variable.getValue().equals(inherited.get(variable.getKey()))) {
        inherited.put(variable.getKey(), variable.getValue());
      }
    }
  }
}
