/** What a running application has spent on each table, for notebooks and programs. */
package dev.cosmoscassandra.spark.metrics;
