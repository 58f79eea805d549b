package dev.cosmoscassandra.emulator.internal.backend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Cassandra's jars, which the emulator carries as resources and unpacks once to a cache. */
final class CassandraJars {
  private CassandraJars() {}

  /** Unpacks the jars unless they are cached. Several JVMs may do this at once. */
  static List<Path> unpack() throws IOException {
    byte[] index;
    try (InputStream in = resource("jars.txt")) {
      index = in.readAllBytes();
    }
    // The names hold the versions, so they identify the contents.
    Path folder = cache().resolve("v1-" + UUID.nameUUIDFromBytes(index));
    List<Path> jars = new ArrayList<>();
    for (String name : new String(index, UTF_8).strip().split(",", -1)) {
      Path jar = folder.resolve(name);
      if (!Files.exists(jar)) {
        unpack(name, jar);
      }
      jars.add(jar);
    }
    return jars;
  }

  private static void unpack(String name, Path jar) throws IOException {
    Path partial = jar.resolveSibling(UUID.randomUUID() + ".partial");
    try {
      copy(name, partial);
      Files.move(partial, jar, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      // Windows refuses to replace a jar that another JVM has just unpacked and opened.
      if (!Files.exists(jar)) {
        throw new IOException(
            "Cannot write " + jar + ": set -Demulator.cache to a writable folder", e);
      }
    } finally {
      partial.toFile().delete();
    }
  }

  /** Copies a resource, named as from this package, to a new file. */
  static Path copy(String name, Path target) throws IOException {
    Files.createDirectories(requireNonNull(target.getParent()));
    try (InputStream in = resource(name)) {
      Files.copy(in, target);
    }
    return target;
  }

  private static InputStream resource(String name) throws IOException {
    InputStream in = CassandraJars.class.getResourceAsStream(name);
    if (in == null) {
      throw new IOException("Cannot find the resource " + name + ": build the emulator with Maven");
    }
    return in;
  }

  // Not the temporary folder, where another user could plant code.
  private static Path cache() {
    String chosen = System.getProperty("emulator.cache");
    return chosen != null
        ? Path.of(chosen).toAbsolutePath()
        : Path.of(System.getProperty("user.home"), ".cache", "cosmos-cassandra-emulator");
  }
}
