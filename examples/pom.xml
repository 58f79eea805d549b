<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cosmoscassandra</groupId>
    <artifactId>cosmos-cassandra-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cosmos-cassandra-examples</artifactId>
  <name>cosmos-cassandra-examples</name>
  <description>Spark programs that use the library, and the tests that run them as users do.</description>

  <properties>
    <unpublished>true</unpublished>
    <connector.groups>com.datastax,org.apache.cassandra</connector.groups>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-spark-helper</artifactId>
      <version>${project.version}</version>
    </dependency>

    <!-- The provided scope stands in for a Spark installation with the connector. -->
    <!-- Named here so that Spark's Netty wins over the emulator's. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_2.12</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.12</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-repl_2.12</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
      <exclusions>
        <!-- A large download that no example needs. -->
        <exclusion>
          <groupId>org.apache.spark</groupId>
          <artifactId>spark-mllib_2.12</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <!-- Spark's version, which the connector's older one would displace. -->
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>2.15.2</version>
      <scope>provided</scope>
    </dependency>
    <!-- Line editing in spark-shell. -->
    <dependency>
      <groupId>jline</groupId>
      <artifactId>jline</artifactId>
      <version>2.14.6</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.datastax.spark</groupId>
      <artifactId>spark-cassandra-connector_2.12</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_2.12</artifactId>
      <scope>provided</scope>
    </dependency>

    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-emulator</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-ambari-config</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>net.alchim31.maven</groupId>
        <artifactId>scala-maven-plugin</artifactId>
        <version>4.10.0</version>
        <executions>
          <execution>
            <phase>process-classes</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <scalaVersion>2.12.18</scalaVersion>
              <!-- One file needs no incremental compiler, which would first have to build itself. -->
              <recompileMode>all</recompileMode>
              <checkMultipleScalaVersions>false</checkMultipleScalaVersions>
              <release>8</release>
              <jvmArgs>
                <jvmArg>-XX:TieredStopAtLevel=1</jvmArg>
              </jvmArgs>
              <args>
                <arg>-Xlint</arg>
                <arg>-Xfatal-warnings</arg>
              </args>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <!-- Goes to the same class loader as our bundle: the connector looks for a factory only in its own. -->
          <execution>
            <id>connector-class-path</id>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>provided</includeScope>
              <includeGroupIds>${connector.groups}</includeGroupIds>
              <outputFile>${project.build.directory}/connector.classpath</outputFile>
            </configuration>
          </execution>
          <!-- Written last and every time: the launcher takes its age for the build's. -->
          <execution>
            <id>spark-class-path</id>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>provided</includeScope>
              <excludeGroupIds>org.jspecify,${connector.groups}</excludeGroupIds>
              <outputFile>${project.build.directory}/spark.classpath</outputFile>
              <regenerateFile>true</regenerateFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <bundle.jar>${project.basedir}/../spark-helper/target/cosmos-cassandra-spark-helper-${project.version}-bundle.jar</bundle.jar>
            <examples.jar>${project.build.directory}/${project.build.finalName}.jar</examples.jar>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <configuration>
              <scala>
                <scalafmt>
                  <version>3.8.1</version>
                  <file>${project.basedir}/conf/scalafmt.conf</file>
                </scalafmt>
              </scala>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
