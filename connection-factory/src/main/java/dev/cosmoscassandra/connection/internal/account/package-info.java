/**
 * Which server a connection goes to, and with which credentials. {@code AccountDecision} is the one
 * place that decides it, as a pure function of the layers of settings.
 */
package dev.cosmoscassandra.connection.internal.account;
