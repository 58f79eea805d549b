package dev.cosmoscassandra.emulator.internal.backend;

import java.net.InetSocketAddress;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** An emulator's use of a Cassandra. Each Cassandra starts on first use, and ends with the JVM. */
public final class Backend {
  private static final Deque<CassandraProcess> SPARE = new ConcurrentLinkedDeque<>();
  private static @Nullable CassandraProcess process;

  private final InetSocketAddress address;
  private @Nullable CassandraProcess borrowed;

  private Backend(InetSocketAddress address, @Nullable CassandraProcess borrowed) {
    this.address = address;
    this.borrowed = borrowed;
  }

  /** The JVM's common Cassandra, of the kind that the property {@code emulator.backend} names. */
  public static synchronized Backend shared() {
    String kind = kind();
    return switch (kind) {
      case "process" -> new Backend(processAddress(), null);
      case "container" -> new Backend(containerAddress(), null);
      default ->
          throw new IllegalArgumentException(
              "Cannot use emulator.backend=" + kind + ": choose process or container");
    };
  }

  /**
   * An empty Cassandra for the caller alone. A start takes seconds, so a released one is reused.
   */
  public static Backend separate() {
    if (!kind().equals("process")) {
      throw new IllegalArgumentException(
          "Cannot keep separate data with emulator.backend=" + kind() + ": choose process");
    }
    CassandraProcess cassandra = SPARE.poll();
    while (cassandra != null && !cassandra.wipe()) {
      cassandra = SPARE.poll();
    }
    if (cassandra == null) {
      cassandra = CassandraProcess.start();
    }
    return new Backend(cassandra.address(), cassandra);
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Hands a separate Cassandra back, once. */
  public synchronized void release() {
    if (borrowed != null) {
      SPARE.push(borrowed);
      borrowed = null;
    }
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
