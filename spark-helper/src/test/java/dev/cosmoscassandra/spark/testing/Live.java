package dev.cosmoscassandra.spark.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks tests that hold on any account. They inject no fault, and look at the emulator only inside
 * {@link SparkFixture#ifEmulated}.
 */
@Tag("live")
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
public @interface Live {}
