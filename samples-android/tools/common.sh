# Shared by the scripts of this module, which run in its folder.

min_api=26
target_api=35
work=target/android

# Prints the path of a build tool: the Android SDK's newest if there is an SDK, else the one on PATH.
android_tool() {
  local sdk=${ANDROID_HOME:-${ANDROID_SDK_ROOT:-}} found=
  if [[ -n $sdk ]]; then
    found=$(printf '%s\n' "$sdk"/build-tools/*/"$1" | sort -V | tail -n 1)
  fi
  if [[ -x $found ]]; then
    echo "$found"
  elif ! command -v "$1"; then
    echo "$1 was not found. Set ANDROID_HOME to an Android SDK with build-tools," \
      "or on Debian: apt-get install aapt zipalign apksigner" >&2
    return 1
  fi
}

# Runs Maven on this module and those it needs. Google's repository is added only where the usual
# one lacks R8, because a network that has a mirror often cannot reach it.
android_mvn() (
  cd ..
  local profiles=android r8
  r8=$(sed -n 's|.*<r8.version>\(.*\)</r8.version>.*|\1|p' samples-android/pom.xml)
  mvn --batch-mode --non-recursive dependency:get -Dtransitive=false \
    -Dartifact="com.android.tools:r8:$r8" >/dev/null 2>&1 || profiles+=,google-maven
  mvn --batch-mode --no-transfer-progress -P"$profiles" --projects samples-android --also-make "$@"
)

# Runs D8 or R8, whichever comes first in the arguments, against this JDK's class library.
r8_tool() {
  local java_home
  java_home=$(java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java.home = //p')
  java -XX:TieredStopAtLevel=1 -cp "$work/r8.jar" "com.android.tools.r8.$1" \
    --release --lib "$java_home" "${@:2}"
}
