/** The driver's account of each table's usage: totals, Spark metrics, progress lines and advice. */
package dev.cosmoscassandra.spark.internal.metrics;
