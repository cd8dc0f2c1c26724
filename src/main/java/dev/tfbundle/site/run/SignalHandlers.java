package dev.tfbundle.site.run;

import dev.tfbundle.support.Reporter;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.util.HashMap;
import java.util.Map;

/**
 * Takes signals away from Java, which would shut down on them, until this is closed. The JDK's only
 * means is sun.misc.Signal, which the compiler warns of unless it is reached by reflection.
 */
final class SignalHandlers implements AutoCloseable {
  private final Map<String, Object> earlier = new HashMap<>();
  private final Reporter reporter;

  SignalHandlers(Reporter reporter) {
    this.reporter = reporter;
  }

  void on(String name, Runnable action) {
    try {
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object handler =
          MethodHandleProxies.asInterfaceInstance(
              Class.forName("sun.misc.SignalHandler"),
              MethodHandles.dropArguments(run, 0, Object.class));
      earlier.put(name, handle(name, handler));
    } catch (InvocationTargetException notOnThisSystem) {
      reporter.trace("SIG" + name + " cannot be handled here.");
    } catch (ReflectiveOperationException e) {
      reporter.warn(
          "This Java lacks the module jdk.unsupported, so a signal will stop the bundle's server"
              + " before the command has finished.");
    }
  }

  private static Object handle(String name, Object handler) throws ReflectiveOperationException {
    Class<?> signal = Class.forName("sun.misc.Signal");
    return signal
        .getMethod("handle", signal, Class.forName("sun.misc.SignalHandler"))
        .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
  }

  @Override
  public void close() {
    try {
      for (Map.Entry<String, Object> handler : earlier.entrySet()) {
        handle(handler.getKey(), handler.getValue());
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
