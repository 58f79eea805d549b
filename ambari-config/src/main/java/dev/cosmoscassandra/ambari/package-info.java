/** The command-line tool. Its commands and options are the interface; no class here is one. */
package dev.cosmoscassandra.ambari;
