/**
 * A stand-in for Ambari, published as this module's test jar. It needs Jackson on the class path.
 */
package dev.cosmoscassandra.ambari.testing;
