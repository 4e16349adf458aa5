# All of Punctual, and whatever that reaches in its dependencies, under the same names.
-keep class dev.punctual.** { *; }
-dontoptimize
-dontobfuscate
