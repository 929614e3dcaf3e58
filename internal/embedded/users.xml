<!-- Written by Tollgate at each start. -->
<clickhouse>
    <profiles>
        <default/>
    </profiles>
    <quotas>
        <default/>
    </quotas>
    <users>
        <!-- The engine starts as this user, which can have no password. So it can do nothing else. -->
        <default>
            <password></password>
            <networks><ip>127.0.0.1</ip></networks>
            <profile>default</profile>
            <quota>default</quota>
            <grants><query>GRANT SYSTEM LISTEN ON *.*</query></grants>
        </default>
        <tollgate>
            <password_sha256_hex>{{sha256 .Endpoints.ClickHousePassword}}</password_sha256_hex>
            <networks><ip>127.0.0.1</ip></networks>
            <profile>default</profile>
            <quota>default</quota>
        </tollgate>
    </users>
</clickhouse>
