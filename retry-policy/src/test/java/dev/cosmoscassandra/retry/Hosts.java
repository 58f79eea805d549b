package dev.cosmoscassandra.retry;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The test JVM's only name service. */
public final class Hosts {
  private static final Map<String, String> ADDRESSES =
      new HashMap<>(Map.of("localhost", "127.0.0.1"));

  private Hosts() {}

  public static synchronized void map(String name, String address) {
    ADDRESSES.put(name, address);
    Path file =
        Path.of(
            Objects.requireNonNull(System.getProperty("jdk.net.hosts.file"), "jdk.net.hosts.file"));
    Path next = file.resolveSibling("hosts.next");
    try {
      Files.write(
          next, ADDRESSES.entrySet().stream().map(e -> e.getValue() + " " + e.getKey()).toList());
      Files.move(next, file, ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
