/** Shared between this project's modules. Nothing here or below is a promise to users. */
package dev.cosmoscassandra.retry.internal;
