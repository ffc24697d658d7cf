<?xml version="1.0"?>
<!DOCTYPE import-control PUBLIC "-//Checkstyle//DTD ImportControl Configuration 1.4//EN"
    "https://checkstyle.org/dtds/import_control_1_4.dtd">
<!-- Imports point one way. Only cli sees the library, and nothing imports cli. -->
<import-control pkg="biofmu" strategyOnMismatch="allowed">
  <allow class="biofmu.InputException"/>
  <allow pkg="biofmu.internal"/>
  <allow pkg="biofmu.numerics"/>
  <disallow pkg="biofmu"/>
  <subpackage name="numerics">
    <allow class="biofmu.InputException"/>
    <allow pkg="biofmu\.(numerics|internal)" regex="true"/>
    <disallow pkg="biofmu"/>
  </subpackage>
  <subpackage name="expr">
    <allow pkg="biofmu\.(expr)" regex="true"/>
  </subpackage>
  <subpackage name="table">
    <allow pkg="biofmu\.(table)" regex="true"/>
    <allow class="biofmu.model.Unit"/>
    <allow class="biofmu.model.Unit.Conversion"/>
  </subpackage>
  <subpackage name="report">
    <allow pkg="biofmu\.(report)" regex="true"/>
  </subpackage>
  <subpackage name="model">
    <allow pkg="biofmu\.(model|expr)" regex="true"/>
  </subpackage>
  <subpackage name="simulation">
    <allow pkg="biofmu\.(simulation|expr|model)" regex="true"/>
  </subpackage>
  <subpackage name="scenario">
    <allow pkg="biofmu\.(scenario|expr|model|simulation|table)" regex="true"/>
  </subpackage>
  <subpackage name="analysis">
    <allow pkg="biofmu\.(analysis|expr|model|simulation|scenario)" regex="true"/>
  </subpackage>
  <subpackage name="library">
    <allow pkg="biofmu\.(library|expr|model|simulation|analysis)" regex="true"/>
  </subpackage>
  <subpackage name="export">
    <allow pkg="biofmu\.(export|expr|model|scenario)" regex="true"/>
  </subpackage>
  <subpackage name="rig">
    <allow pkg="biofmu\.(rig|model|simulation|scenario)" regex="true"/>
  </subpackage>
  <subpackage name="cli">
    <allow pkg="biofmu"/>
  </subpackage>
</import-control>
