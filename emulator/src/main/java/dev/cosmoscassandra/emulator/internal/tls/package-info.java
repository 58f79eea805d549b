/** The gateway's self-signed certificate, and the TLS contexts on both sides of it. */
package dev.cosmoscassandra.emulator.internal.tls;
