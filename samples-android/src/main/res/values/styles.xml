<?xml version="1.0" encoding="utf-8"?>
<resources>
  <style name="Label">
    <item name="android:layout_width">match_parent</item>
    <item name="android:layout_height">wrap_content</item>
    <item name="android:layout_marginTop">12dp</item>
    <item name="android:paddingStart">4dp</item>
  </style>

  <style name="Field">
    <item name="android:layout_width">match_parent</item>
    <item name="android:layout_height">wrap_content</item>
    <item name="android:minHeight">48dp</item>
    <item name="android:importantForAutofill">no</item>
  </style>

  <style name="Control">
    <item name="android:layout_width">0dp</item>
    <item name="android:layout_height">match_parent</item>
    <item name="android:layout_weight">1</item>
    <item name="android:minHeight">64dp</item>
    <item name="android:textAllCaps">false</item>
  </style>

  <style name="OverVideo">
    <item name="android:layout_width">wrap_content</item>
    <item name="android:layout_height">wrap_content</item>
    <item name="android:background">#99000000</item>
    <item name="android:padding">6dp</item>
    <item name="android:textColor">#FFFFFF</item>
  </style>
</resources>
