package dev.cosmoscassandra.emulator.internal.backend;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Starts the JVM's Cassandra on first use. It ends with the JVM. */
public final class Backend {
  private static @Nullable CassandraProcess process;

  private Backend() {}

  /** The CQL address of the backend that the system property {@code emulator.backend} names. */
  public static synchronized InetSocketAddress address() {
    String kind = kind();
    return switch (kind) {
      case "process" -> processAddress();
      case "container" -> containerAddress();
      default ->
          throw new IllegalArgumentException(
              "Cannot use emulator.backend=" + kind + ": choose process or container");
    };
  }

  /** The feed needs the emulator's classes inside Cassandra, which the stock image lacks. */
  public static boolean keepsChangeFeed() {
    return kind().equals("process");
  }

  private static String kind() {
    return System.getProperty("emulator.backend", "process");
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
