company: {name: Example Tandem Co, time_zone: America/New_York}
tariffs: {interstate: fcc, WV: airus-wv, MD: airus-md, VA: neutral-tandem-wv}
