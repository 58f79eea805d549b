package dev.cosmoscassandra.emulator.internal.backend;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Starts the JVM's Cassandra on first use. It ends with the JVM. */
public final class Backend {
  private static @Nullable CassandraProcess process;

  private Backend() {}

  /** The CQL address of the backend that the system property {@code emulator.backend} names. */
  public static synchronized InetSocketAddress address() {
    String kind = System.getProperty("emulator.backend", "process");
    return switch (kind) {
      case "process" -> processAddress();
      case "container" -> containerAddress();
      default ->
          throw new IllegalArgumentException(
              "Cannot use emulator.backend=" + kind + ": choose process or container");
    };
  }

  private static InetSocketAddress processAddress() {
    if (process == null || !process.isAlive()) {
      process = CassandraProcess.start();
    }
    return process.address();
  }

  private static InetSocketAddress containerAddress() {
    try {
      return ContainerBackend.address();
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException(
          "Cannot use emulator.backend=container: add org.testcontainers:testcontainers-cassandra to the class path",
          e);
    }
  }
}
