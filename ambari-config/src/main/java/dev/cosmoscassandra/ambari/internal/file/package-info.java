/** Spark's defaults as a local file. */
package dev.cosmoscassandra.ambari.internal.file;
