/** What the integration tests share: Spark on an account, and a view of the log. */
package dev.cosmoscassandra.spark.testing;
