package dev.cosmoscassandra.connection.internal.account;

/** A place where settings are given, from the widest to the narrowest. */
public enum Layer {
  ENVIRONMENT("the environment"),
  START_UP("the start-up settings"),
  SESSION("the Spark session's settings"),
  DEFAULT_PREFIX("the settings with the prefix default/"),
  CLUSTER_PREFIX("the settings with a cluster's prefix"),
  KEYSPACE_PREFIX("the settings with a keyspace's prefix"),
  CATALOG("the catalog's options"),
  OPTION("the options of this read, write or connector");

  private final String description;

  Layer(String description) {
    this.description = description;
  }

  boolean isNarrowerThan(Layer other) {
    return compareTo(other) > 0;
  }

  @Override
  public String toString() {
    return description;
  }
}
