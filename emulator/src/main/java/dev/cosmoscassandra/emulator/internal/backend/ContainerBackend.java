package dev.cosmoscassandra.emulator.internal.backend;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.testcontainers.cassandra.CassandraContainer;

/** Cassandra in Docker. Testcontainers removes the container when the JVM ends. */
final class ContainerBackend {
  private static @Nullable InetSocketAddress address;

  private ContainerBackend() {}

  static synchronized InetSocketAddress address() {
    if (address == null) {
      CassandraContainer container = new CassandraContainer("cassandra:5.0");
      container.start();
      address = container.getContactPoint();
    }
    return address;
  }
}
