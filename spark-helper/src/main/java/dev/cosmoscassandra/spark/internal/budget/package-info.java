/**
 * One budget for the whole application: each executor reports to the driver, and gets its shares.
 */
package dev.cosmoscassandra.spark.internal.budget;
