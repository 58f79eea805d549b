package dev.cosmoscassandra.emulator;

import com.datastax.oss.driver.api.core.CqlSession;

/** A fresh emulator with a session on it. */
record Connected(CosmosEmulator emulator, CqlSession session) implements AutoCloseable {
  static Connected to(CosmosEmulator.Builder builder) {
    CosmosEmulator emulator = builder.start();
    Clients.backend(emulator);
    return new Connected(
        emulator, Clients.sessionOn(emulator).withApplicationName("the-test").build());
  }

  @Override
  public void close() {
    session.close();
    emulator.close();
  }
}
