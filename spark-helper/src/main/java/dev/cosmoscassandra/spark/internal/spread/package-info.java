/**
 * Orders the rows of a write and the tasks of a scan, so that a job keeps all of a table's physical
 * partitions busy.
 */
package dev.cosmoscassandra.spark.internal.spread;
