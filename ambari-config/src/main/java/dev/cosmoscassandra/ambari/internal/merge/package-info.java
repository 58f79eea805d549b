/** Decides which properties change, without reading or writing any. */
package dev.cosmoscassandra.ambari.internal.merge;
