<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.punctual</groupId>
    <artifactId>punctual-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>punctual-sdk</artifactId>
  <description>The Punctual SDK: real-time media over QUIC.</description>

  <properties>
    <module.name>dev.punctual</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.punctual</groupId>
      <artifactId>punctual-gcc</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.punctual</groupId>
      <artifactId>punctual-dtp</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>tech.kwik</groupId>
      <artifactId>kwik</artifactId>
      <version>0.10.8</version>
    </dependency>
    <dependency>
      <groupId>tech.kwik</groupId>
      <artifactId>agent15</artifactId>
      <version>3.1</version>
    </dependency>
    <!-- Version 4 needs VarHandles, which Android has only from API level 33. -->
    <dependency>
      <groupId>com.lmax</groupId>
      <artifactId>disruptor</artifactId>
      <version>3.4.4</version>
    </dependency>
    <!-- Later versions need a Cleaner (API level 33), and then a recent Kotlin compiler of users. -->
    <dependency>
      <groupId>org.jitsi</groupId>
      <artifactId>jitsi-utils</artifactId>
      <version>1.0-143-g65e2bd7</version>
      <!-- Its logger and rate tracker need only the Kotlin standard library. -->
      <exclusions>
        <exclusion>
          <groupId>com.googlecode.json-simple</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.github.spotbugs</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>net.java.dev.jna</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.jetbrains</groupId>
          <artifactId>annotations</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.jetbrains.kotlin</groupId>
          <artifactId>kotlin-reflect</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
      <version>1.87</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.13.2</version>
      <scope>test</scope>
    </dependency>
    <!-- A second QUIC stack to test against. Its tests are skipped on other platforms. -->
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-native-quic</artifactId>
      <version>${netty.version}</version>
      <classifier>linux-x86_64</classifier>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- No peer may exhaust a phone's heap, not even where the SDK would catch the error. -->
          <argLine>-Xmx128m -XX:+ExitOnOutOfMemoryError</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
