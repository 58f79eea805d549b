/** A copy of a table in Delta Lake that follows its change feed, for queries that spend no RU. */
package dev.cosmoscassandra.spark.mirror;
