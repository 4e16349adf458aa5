<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent"
    android:layout_height="match_parent"
    android:background="#000000"
    android:fitsSystemWindows="true"
    android:keepScreenOn="true"
    android:orientation="vertical">

  <FrameLayout
      android:layout_width="match_parent"
      android:layout_height="0dp"
      android:layout_weight="1">

    <dev.punctual.android.internal.ui.TileGrid
        android:id="@+id/tiles"
        android:layout_width="match_parent"
        android:layout_height="match_parent"/>

    <dev.punctual.android.internal.ui.PictureView
        android:id="@+id/preview"
        android:layout_width="128dp"
        android:layout_height="128dp"
        android:layout_gravity="bottom|end"
        android:layout_margin="8dp"
        android:visibility="gone"/>

    <TextView
        android:id="@+id/overlay"
        style="@style/OverVideo"
        android:fontFamily="monospace"
        android:textSize="12sp"
        android:visibility="gone"/>
  </FrameLayout>

  <TextView
      android:id="@+id/notice"
      style="@style/OverVideo"
      android:layout_gravity="center_horizontal"
      android:accessibilityLiveRegion="polite"
      android:gravity="center"/>

  <Button
      android:id="@+id/resume"
      android:layout_width="wrap_content"
      android:layout_height="wrap_content"
      android:layout_gravity="center_horizontal"
      android:visibility="gone"/>

  <LinearLayout
      android:layout_width="match_parent"
      android:layout_height="wrap_content"
      android:baselineAligned="false">

    <Button android:id="@+id/mute" style="@style/Control" android:visibility="gone"/>
    <Button android:id="@+id/camera" style="@style/Control" android:visibility="gone"/>
    <Button android:id="@+id/switch_camera" style="@style/Control" android:visibility="gone"/>
    <Button android:id="@+id/leave" style="@style/Control" android:text="@string/leave"/>
  </LinearLayout>
</LinearLayout>
