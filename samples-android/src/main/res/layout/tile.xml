<?xml version="1.0" encoding="utf-8"?>
<FrameLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent"
    android:layout_height="match_parent">

  <dev.punctual.android.internal.ui.PictureView
      android:id="@+id/picture"
      android:layout_width="match_parent"
      android:layout_height="match_parent"
      android:layout_gravity="center"/>

  <TextView
      android:id="@+id/placeholder"
      android:layout_width="match_parent"
      android:layout_height="match_parent"
      android:background="#263238"
      android:gravity="center"
      android:importantForAccessibility="no"
      android:textColor="#FFFFFF"
      android:textSize="24sp"/>

  <View
      android:id="@+id/speaking"
      android:layout_width="match_parent"
      android:layout_height="match_parent"
      android:background="@drawable/speaking"/>

  <TextView
      android:id="@+id/caption"
      style="@style/OverVideo"
      android:layout_gravity="bottom|start"
      android:singleLine="true"/>
</FrameLayout>
