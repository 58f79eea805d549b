/** What the commands and both kinds of store share. */
package dev.cosmoscassandra.ambari.internal;
