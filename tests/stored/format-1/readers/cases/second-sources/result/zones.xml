<?xml version='1.0' encoding='UTF-8'?>
<Schedule_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-2:scheduledocument:5:2">
	<mRID>SEC-2026-04-03-zones</mRID>
	<revisionNumber>1</revisionNumber>
	<type>A52</type>
	<process.processType>A01</process.processType>
	<process.classificationType>A01</process.classificationType>
	<sender_MarketParticipant.mRID codingScheme="A02">SEC</sender_MarketParticipant.mRID>
	<sender_MarketParticipant.marketRole.type>A11</sender_MarketParticipant.marketRole.type>
	<receiver_MarketParticipant.mRID codingScheme="A02">ALL</receiver_MarketParticipant.mRID>
	<receiver_MarketParticipant.marketRole.type>A33</receiver_MarketParticipant.marketRole.type>
	<createdDateTime>2026-04-02T10:55:00Z</createdDateTime>
	<schedule_Time_Period.timeInterval>
		<start>2026-04-02T22:00Z</start>
		<end>2026-04-02T22:30Z</end>
	</schedule_Time_Period.timeInterval>
	<domain.mRID codingScheme="A02">SDAC</domain.mRID>
	<TimeSeries>
		<mRID>1</mRID>
		<version>1</version>
		<businessType>A06</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<in_Domain.mRID codingScheme="A01">10YBE----------2</in_Domain.mRID>
		<out_Domain.mRID codingScheme="A01">10YFR-RTE------C</out_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<connectingLine_RegisteredResource.mRID codingScheme="A02">BE-FR</connectingLine_RegisteredResource.mRID>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>800.25</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>1400</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
	<TimeSeries>
		<mRID>2</mRID>
		<version>1</version>
		<businessType>A06</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<in_Domain.mRID codingScheme="A01">10YNL----------L</in_Domain.mRID>
		<out_Domain.mRID codingScheme="A01">10YBE----------2</out_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<connectingLine_RegisteredResource.mRID codingScheme="A02">BE-NL</connectingLine_RegisteredResource.mRID>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>499.75</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>200</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
	<TimeSeries>
		<mRID>3</mRID>
		<version>1</version>
		<businessType>A06</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<in_Domain.mRID codingScheme="A01">10YNL----------L</in_Domain.mRID>
		<out_Domain.mRID codingScheme="A01">10YFR-RTE------C</out_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<connectingLine_RegisteredResource.mRID codingScheme="A02">FR-NL</connectingLine_RegisteredResource.mRID>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>700.5</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>1000</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
	<TimeSeries>
		<mRID>4</mRID>
		<version>1</version>
		<businessType>B09</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<in_Domain.mRID codingScheme="A01">10YBE----------2</in_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>300.5</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>1200</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
	<TimeSeries>
		<mRID>5</mRID>
		<version>1</version>
		<businessType>B09</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<out_Domain.mRID codingScheme="A01">10YFR-RTE------C</out_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>1500.75</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>2400</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
	<TimeSeries>
		<mRID>6</mRID>
		<version>1</version>
		<businessType>B09</businessType>
		<product>8716867000016</product>
		<objectAggregation>A12</objectAggregation>
		<in_Domain.mRID codingScheme="A01">10YNL----------L</in_Domain.mRID>
		<marketAgreement.type>A01</marketAgreement.type>
		<measurement_Unit.name>MAW</measurement_Unit.name>
		<curveType>A01</curveType>
		<Period>
			<timeInterval>
				<start>2026-04-02T22:00Z</start>
				<end>2026-04-02T22:30Z</end>
			</timeInterval>
			<resolution>PT15M</resolution>
			<Point>
				<position>1</position>
				<quantity>1200.25</quantity>
			</Point>
			<Point>
				<position>2</position>
				<quantity>1200</quantity>
			</Point>
		</Period>
		<Reason>
			<code>A95</code>
			<text>method=default; elapsed_s=0.03407327599995824; calculator=dasec reference (highs); version=0.1.0</text>
		</Reason>
	</TimeSeries>
</Schedule_MarketDocument>
