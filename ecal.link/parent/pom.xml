<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-application</artifactId>
    <version>1.0.0-SNAPSHOT</version>
    <relativePath>../application</relativePath>
  </parent>

  <artifactId>ecal-parent</artifactId>
  <packaging>pom</packaging>

  <name>eCAL for Java module parent</name>
  <description>What the project's own modules add to an application: tests, documentation and static checks.</description>

  <properties>
    <!-- A fixed time for every jar entry makes the jars reproducible. -->
    <project.build.outputTimestamp>2026-01-01T00:00:00Z</project.build.outputTimestamp>

    <ecal.root>${maven.multiModuleProjectDirectory}</ecal.root>
    <ecal.target>target</ecal.target>
    <ecal.unpublished>false</ecal.unpublished>
    <maven.install.skip>${ecal.unpublished}</maven.install.skip>
    <maven.deploy.skip>${ecal.unpublished}</maven.deploy.skip>
    <!-- protobuf-java and Chronicle are automatic modules, and ecal.api exports to modules built after it. -->
    <ecal.lint.off>-requires-automatic,-requires-transitive-automatic,-module</ecal.lint.off>
    <ecal.test.timeout>60s</ecal.test.timeout>
    <!-- Most modules' tests end before the optimizing compiler pays off. -->
    <ecal.test.jit>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</ecal.test.jit>
    <ecal.test.flags>
      ${ecal.test.jit}
      --enable-native-access=ALL-UNNAMED
      --sun-misc-unsafe-memory-access=allow
      -Dslf4j.internal.verbosity=ERROR
    </ecal.test.flags>
    <ecal.test.chronicleFlags>
      --add-opens=java.base/java.lang.reflect=ALL-UNNAMED
      --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
      --add-exports=java.base/jdk.internal.ref=ALL-UNNAMED
    </ecal.test.chronicleFlags>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>com.tngtech.archunit</groupId>
        <artifactId>archunit</artifactId>
        <version>1.5.1</version>
        <scope>test</scope>
        <exclusions>
          <!-- Its version would replace Chronicle's in the images. -->
          <exclusion>
            <groupId>org.slf4j</groupId>
            <artifactId>slf4j-api</artifactId>
          </exclusion>
        </exclusions>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.4.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${project.basedir}/${ecal.target}</directory>

    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <configuration>
            <compilerArgs>
              <arg>-Xlint:${ecal.lint.off}</arg>
              <!-- For a forked javac, which ends before the optimizing compiler pays off. -->
              <arg>-J-XX:TieredStopAtLevel=1</arg>
              <arg>-J-XX:+UseSerialGC</arg>
            </compilerArgs>
          </configuration>
          <executions>
            <execution>
              <id>default-testCompile</id>
              <configuration>
                <useModulePath>false</useModulePath>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <configuration>
            <useModulePath>false</useModulePath>
            <argLine>${ecal.test.flags} ${ecal.test.chronicleFlags}</argLine>
            <systemPropertyVariables>
              <ecal.test.mapper>chronicle</ecal.test.mapper>
              <ecal.test.root>${ecal.root}</ecal.test.root>
            </systemPropertyVariables>
            <environmentVariables>
              <ECAL_DATA>${ecal.root}/.mvn/test-data</ECAL_DATA>
            </environmentVariables>
            <properties>
              <configurationParameters>
                junit.jupiter.execution.timeout.default = ${ecal.test.timeout}
                junit.jupiter.execution.timeout.mode = disabled_on_debug
                junit.jupiter.execution.timeout.threaddump.enabled = true
                jqwik.database = target/jqwik-database
                jqwik.reporting.onlyfailures = true
              </configurationParameters>
            </properties>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <id>ban-kotlin</id>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <bannedDependencies>
                  <message>eCAL for Java is Kotlin-free: exclude or replace the dependency below.</message>
                  <excludes>
                    <exclude>org.jetbrains.kotlin*</exclude>
                  </excludes>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <!-- Every module has a jar; this parent has none. -->
          <execution>
            <id>jar</id>
            <phase>none</phase>
            <inherited>false</inherited>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- For .ci/fuzz. Jazzer's agent would instrument every other test in the JVM, so the plain build does without. -->
    <profile>
      <id>fuzz</id>
      <dependencies>
        <dependency>
          <groupId>com.code-intelligence</groupId>
          <artifactId>jazzer</artifactId>
          <version>0.30.0</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>

    <!-- Sources and Javadoc jars. ./run does without them. -->
    <profile>
      <id>documentation</id>
      <activation>
        <property>
          <name>!ecal.quick</name>
        </property>
        <file>
          <exists>${basedir}/src/main/java/module-info.java</exists>
        </file>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-source-plugin</artifactId>
            <version>3.3.1</version>
            <configuration>
              <skipSource>${ecal.unpublished}</skipSource>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>jar-no-fork</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <!-- Like the jar plugin, the Javadoc plugin reads module-info.class with Maven's own JVM. -->
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>javadoc</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <skip>${ecal.unpublished}</skip>
                  <executable>${ecal.jdk.bin}javadoc</executable>
                  <classpathScope>compile</classpathScope>
                  <arguments>
                    <argument>-J-XX:TieredStopAtLevel=1</argument>
                    <argument>-quiet</argument>
                    <argument>-notimestamp</argument>
                    <argument>--no-fonts</argument>
                    <!-- A comment need not repeat its sentence as @param and @return tags. -->
                    <argument>-Xdoclint:all,-missing</argument>
                    <argument>-Werror</argument>
                    <argument>--module-path</argument>
                    <classpath/>
                    <argument>--module-source-path=${project.name}=${project.build.sourceDirectory}</argument>
                    <argument>--module=${project.name}</argument>
                    <argument>-d</argument>
                    <argument>${project.build.directory}/apidocs</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <executions>
              <execution>
                <id>javadoc</id>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <skipAssembly>${ecal.unpublished}</skipAssembly>
                  <inlineDescriptors>
                    <inlineDescriptor>
                      <id>javadoc</id>
                      <formats>
                        <format>jar</format>
                      </formats>
                      <includeBaseDirectory>false</includeBaseDirectory>
                      <fileSets>
                        <fileSet>
                          <directory>${project.build.directory}/apidocs</directory>
                          <outputDirectory>.</outputDirectory>
                        </fileSet>
                      </fileSets>
                    </inlineDescriptor>
                  </inlineDescriptors>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- The static checks. Their tools parse Java 25, so Maven itself must run on it: .ci/lint sees to that. -->
    <profile>
      <id>checks</id>
      <properties>
        <!-- Apart from the plain build, whose classes would count as compiled and so go unchecked. -->
        <ecal.target>target/checks</ecal.target>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <fork>true</fork>
                  <compilerArgs combine.self="override">
                    <!-- No path check: Chronicle's manifests name jars that are not beside them. -->
                    <arg>-Xlint:all,-path,-processing,${ecal.lint.off}</arg>
                    <arg>-Werror</arg>
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>-XDaddTypeAnnotationsToSymbol=true</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <arg>-Xplugin:ErrorProne -XepExcludedPaths:.*/generated-sources/.* -Xep:NullAway:ERROR -XepOpt:NullAway:OnlyNullMarked=true -XepOpt:NullAway:JSpecifyMode=true</arg>
                    <arg>-J-XX:TieredStopAtLevel=1</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.api=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.main=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.model=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.parser=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.processing=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.tree=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.util=ALL-UNNAMED</arg>
                    <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.code=ALL-UNNAMED</arg>
                    <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.comp=ALL-UNNAMED</arg>
                  </compilerArgs>
                  <annotationProcessorPaths combine.children="append">
                    <path>
                      <groupId>com.google.errorprone</groupId>
                      <artifactId>error_prone_core</artifactId>
                      <version>2.53.0</version>
                    </path>
                    <path>
                      <groupId>com.uber.nullaway</groupId>
                      <artifactId>nullaway</artifactId>
                      <version>0.14.4</version>
                    </path>
                  </annotationProcessorPaths>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.11.0</version>
            <configuration>
              <java>
                <palantirJavaFormat>
                  <version>2.103.0</version>
                </palantirJavaFormat>
              </java>
            </configuration>
            <executions>
              <execution>
                <phase>process-sources</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-checkstyle-plugin</artifactId>
            <version>3.6.0</version>
            <dependencies>
              <dependency>
                <groupId>com.puppycrawl.tools</groupId>
                <artifactId>checkstyle</artifactId>
                <version>14.4.0</version>
              </dependency>
            </dependencies>
            <configuration>
              <configLocation>${ecal.root}/.ci/checkstyle.xml</configLocation>
              <sourceDirectories>
                <directory>${project.build.sourceDirectory}</directory>
                <directory>${project.build.testSourceDirectory}</directory>
              </sourceDirectories>
              <excludes>module-info.java</excludes>
              <includeResources>false</includeResources>
              <includeTestResources>false</includeTestResources>
            </configuration>
            <executions>
              <execution>
                <phase>process-sources</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
