package dev.cosmoscassandra.connection.internal;

/** Which connector goes with which Spark. It needs neither on the class path. */
public final class ConnectorCoordinate {
  private ConnectorCoordinate() {}

  /**
   * The Maven coordinate.
   *
   * @param spark a version such as 3.3.1
   * @param scala a binary version such as 2.12
   */
  public static String of(String spark, String scala) {
    String version = "3.5.1";
    // There is no connector for Scala 2.13 before 3.4.1.
    if (spark.matches("3\\.[0-3](\\..*)?") && scala.equals("2.12")) {
      version = spark.startsWith("3.0") ? "3.0.1" : spark.substring(0, 3) + ".0";
    } else if (spark.matches("3\\.[0-4](\\..*)?")) {
      version = "3.4.1";
    }
    return "com.datastax.spark:spark-cassandra-connector_" + scala + ":" + version;
  }
}
