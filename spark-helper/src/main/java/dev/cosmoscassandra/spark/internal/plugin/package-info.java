/** The plugin's two halves, and what the driver's does to the settings at start-up. */
package dev.cosmoscassandra.spark.internal.plugin;
