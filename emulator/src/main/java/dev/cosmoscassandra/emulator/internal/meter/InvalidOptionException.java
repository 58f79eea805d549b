package dev.cosmoscassandra.emulator.internal.meter;

/** A {@code cosmosdb_*} option that the service would refuse. The message goes to the client. */
public final class InvalidOptionException extends Exception {
  private static final long serialVersionUID = 1;

  InvalidOptionException(String message) {
    super(message);
  }
}
