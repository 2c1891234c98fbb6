#!/usr/bin/env node

// The executable. It shares no file with the program, so that all of that is loaded compiled.

import { load } from './compiled.js';

load('./main.js');
