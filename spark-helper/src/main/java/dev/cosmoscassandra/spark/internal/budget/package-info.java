/**
 * One cap for the whole application: each JVM reports its demand to the driver and gets a share.
 */
package dev.cosmoscassandra.spark.internal.budget;
