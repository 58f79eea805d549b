/**
 * The chaos test with a model: it generates histories of writes and faults from seeds, runs them on
 * the session, and compares what is stored with what the session's answers allow.
 */
package dev.cosmoscassandra.retry.model;
